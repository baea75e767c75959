"""Where a broker listens."""

from dataclasses import dataclass
from typing import Self
from urllib.parse import urlsplit


class BrokerError(Exception):
    """A broker cannot be named, started or reached. The message gives the cure."""


@dataclass(frozen=True, slots=True)
class Address:
    host: str
    port: int

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"mqtt://{host}:{self.port}"

    @classmethod
    def parse(cls, url: str) -> Self:
        """The port is never assumed: a guess could reach a broker that moves real steel."""
        if "@" in url:
            # Not quoted, since it may hold a password.
            raise BrokerError("A broker's URL takes no user or password. Write mqtt://HOST:PORT.")
        try:
            parts = urlsplit(url.strip())
            host, port = parts.hostname, parts.port
            extra = parts.path.strip("/") or parts.query or parts.fragment
            if parts.scheme == "mqtt" and host and port and not extra:
                host.encode("idna")
                return cls(host, port)
        except ValueError:
            pass
        raise BrokerError(
            f"{url!r} is not a broker's URL. Write mqtt://HOST:PORT, with a port from 1 to 65535."
        )
