"""Why a broker cannot be used, and the cure."""

import ssl

from aiomqtt import MqttCodeError, MqttError

NOT_ADMITTED = (134, 135)  # a bad user name or password; not authorized


class BrokerError(Exception):
    """A broker cannot be named, started or reached. The message gives the cure."""


class HungUp(MqttError):
    """The connection ended before the broker had answered."""


def refusal(error: MqttError) -> str | None:
    """The cause and the cure, if it is one that waiting does not mend."""
    if isinstance(cause := error.__context__, ssl.SSLCertVerificationError):
        return (
            f"its certificate is not trusted ({cause.verify_message.rstrip('.')}). Set"
            " WCS_BROKER_CA_FILE to the certificate of the authority that signed it, and give"
            " --broker a host name that it was issued for."
        )
    if isinstance(error, MqttCodeError) and error.rc in NOT_ADMITTED:
        return (
            f"it refused the user name or password, or wants them ({error.rc}). Set"
            " WCS_BROKER_USERNAME, and WCS_BROKER_PASSWORD or WCS_BROKER_PASSWORD_FILE, to those"
            " of an account on it."
        )
    return None


def explain(error: MqttError, *, tls: bool) -> str:
    if cause := refusal(error):
        return cause
    if not isinstance(error, HungUp) and not isinstance(
        error.__context__, ssl.SSLError | ConnectionResetError
    ):
        return (
            f"{error}. Check that it is running, that it admits this client, and that --broker"
            " names its MQTT port."
        )
    if tls:
        return (
            f"{error}. Check that this port speaks TLS. If it wants a client certificate, set"
            " WCS_BROKER_CERT_FILE and WCS_BROKER_KEY_FILE to one that it trusts."
        )
    return f"{error}. Check that --broker names its MQTT port; if that uses TLS, write mqtts://."
