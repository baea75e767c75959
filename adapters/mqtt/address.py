"""Where a broker listens, and how to be let in."""

from dataclasses import dataclass, field
from typing import Self
from urllib.parse import urlsplit

from adapters.mqtt.credentials import Credentials
from adapters.mqtt.errors import BrokerError

__all__ = ["Address", "BrokerError"]


@dataclass(frozen=True, slots=True)
class Address:
    """Only `parse` looks for credentials, so the built-in broker's address has none."""

    host: str
    port: int
    credentials: Credentials = field(default_factory=Credentials, repr=False, compare=False)

    @property
    def tls(self) -> bool:
        return self.credentials.tls is not None

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{'mqtts' if self.tls else 'mqtt'}://{host}:{self.port}"

    @classmethod
    def parse(cls, url: str) -> Self:
        """The port is never assumed: a guess could reach a broker that moves real steel.

        A refusal does not quote the URL, since any part of a wrong one may be a password.
        """
        if "@" in url:
            raise BrokerError(
                "A broker's URL takes no user or password, as anyone on this machine can read a"
                " command line. Set WCS_BROKER_USERNAME and WCS_BROKER_PASSWORD instead."
            )
        if (found := _split(url)) is None:
            raise BrokerError(
                "That is not a broker's URL. Write mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS,"
                " with a port from 1 to 65535."
            )
        scheme, host, port = found
        return cls(host, port, Credentials.from_environment(tls=scheme == "mqtts"))


def _split(url: str) -> tuple[str, str, int] | None:
    try:
        parts = urlsplit(url.strip())
        host, port = parts.hostname, parts.port
        extra = parts.path.strip("/") or parts.query or parts.fragment
        if parts.scheme in ("mqtt", "mqtts") and host and port and not extra:
            host.encode("idna")
            return parts.scheme, host, port
    except ValueError:
        pass
    return None
