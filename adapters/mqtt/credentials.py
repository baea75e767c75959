"""What a client shows a broker, and whom it trusts: from the environment, or files named there."""

import ssl
from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn, Self

from pydantic import SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict

from adapters.mqtt.errors import BrokerError


class _Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="WCS_BROKER_", env_ignore_empty=True)

    username: SecretStr | None = None
    username_file: Path | None = None
    password: SecretStr | None = None
    password_file: Path | None = None
    ca_file: Path | None = None
    cert_file: Path | None = None
    key_file: Path | None = None


@dataclass(frozen=True, slots=True)
class Credentials:
    username: str | None = field(default=None, repr=False)
    password: str | None = field(default=None, repr=False)
    tls: ssl.SSLContext | None = field(default=None, repr=False)

    @classmethod
    def from_environment(cls, *, tls: bool) -> Self:
        given = _Settings()
        username = _secret("WCS_BROKER_USERNAME", given.username, given.username_file)
        password = _secret("WCS_BROKER_PASSWORD", given.password, given.password_file)
        if password and not username:
            raise BrokerError("A password for the broker needs WCS_BROKER_USERNAME too.")
        if not tls and (given.ca_file or given.cert_file or given.key_file):
            raise BrokerError(
                "Certificates are set for the broker, but mqtt:// does not encrypt. Write mqtts://,"
                " or unset WCS_BROKER_CA_FILE, WCS_BROKER_CERT_FILE and WCS_BROKER_KEY_FILE."
            )
        return cls(username, password, _context(given) if tls else None)


def _secret(name: str, value: SecretStr | None, file: Path | None) -> str | None:
    if value and file:
        raise BrokerError(f"Set {name} or {name}_FILE, not both.")
    text = value.get_secret_value() if value else None
    if file:
        name = f"The file that {name}_FILE names"  # not quoted: it may be the secret, misplaced
        try:
            text = file.read_text("utf-8-sig", "surrogateescape").rstrip("\n")
        except OSError as error:
            raise BrokerError(f"{name} cannot be read: {error.strerror}.") from None
    if text is not None and not (text.isprintable() and 0 < len(text.encode()) < 2**16):
        raise BrokerError(f"{name} must hold one line of UTF-8 text.")
    return text


def _context(given: _Settings) -> ssl.SSLContext:
    """It checks the broker's name too. With no CA file, it trusts whom the system does."""
    try:
        context = ssl.create_default_context(cafile=given.ca_file)
    except OSError as error:
        raise BrokerError(
            f"WCS_BROKER_CA_FILE must name a PEM file of certificates: {_cause(error)}."
        ) from None
    if given.key_file and not given.cert_file:
        raise BrokerError("WCS_BROKER_KEY_FILE needs WCS_BROKER_CERT_FILE too.")
    if given.cert_file:
        try:
            context.load_cert_chain(given.cert_file, given.key_file, _no_passphrase)
        except OSError as error:
            raise BrokerError(
                "WCS_BROKER_CERT_FILE and WCS_BROKER_KEY_FILE must name a PEM certificate and its"
                f" own key: {_cause(error)}."
            ) from None
    return context


def _cause(error: OSError) -> str | None:
    return "the content is something else" if isinstance(error, ssl.SSLError) else error.strerror


def _no_passphrase() -> NoReturn:
    """OpenSSL would otherwise wait at the terminal."""
    raise BrokerError("The key in WCS_BROKER_KEY_FILE has a passphrase. Give one without.")
