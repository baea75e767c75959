"""Which names the controller answers to, and which pages may use it.

A browser would otherwise act for any website: by the controller's address, which `Origin` gives
away, or by a name that the website has pointed at that address, which `Host` does.
"""

import ipaddress
import os
import re
import socket
from dataclasses import dataclass
from typing import Self

from starlette.datastructures import Headers

from adapters.web.tokens import BadSetting

_NAME = r"(?P<name>[a-z0-9_.-]+|\[[0-9a-f:.]+\])(?::(?P<port>[0-9]{1,5}))?"
_HOST = re.compile(_NAME)
_ORIGIN = re.compile(rf"(?P<scheme>https?)://{_NAME}/?")


def is_loopback(host: str) -> bool:
    address = _ip_address(host)
    return address.is_loopback if address else host.lower() == "localhost"


@dataclass(frozen=True, slots=True)
class Origins:
    names: frozenset[str] = frozenset()  # by which it is reached directly
    proxies: frozenset[str] = frozenset()  # origins, as a browser writes them
    any_address: bool = False  # unlike a name, an IP address cannot be pointed elsewhere

    @classmethod
    def from_environment(cls, listening_on: str) -> Self:
        names = {each["name"] for each in _listed("WCS_ALLOWED_HOSTS", _HOST, "wcs.example")}
        proxies = map(_as_written, _listed("WCS_ALLOWED_ORIGINS", _ORIGIN, "https://wcs.example"))
        if exposed := not is_loopback(listening_on):
            names |= {listening_on.lower(), socket.gethostname().lower()}
        return cls(frozenset(names), frozenset(proxies), exposed)

    @property
    def reach_beyond_loopback(self) -> bool:
        return not all(map(is_loopback, self.names | self._proxy_names))

    @property
    def _proxy_names(self) -> set[str]:
        return {_name_in(origin.partition("://")[2]) for origin in self.proxies}

    def objection(self, method: str, headers: Headers) -> str | None:
        host = headers.get("host", "").lower()
        direct = self._is_own(name := _name_in(host))
        if not direct and name not in self._proxy_names:
            return (
                "The controller does not answer to this host name."
                " If it should, list the name in WCS_ALLOWED_HOSTS."
            )
        if (origin := headers.get("origin")) is not None:
            own = origin in self.proxies or (direct and origin == f"http://{host}")
        else:
            # Images and scripts are fetched with no Origin. A link may lead here from anywhere.
            by_link = method == "GET" and headers.get("sec-fetch-dest") == "document"
            own = by_link or headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        if own:
            return None
        return (
            "Pages from other websites may not use the controller."
            " Behind a proxy, list the proxy's address in WCS_ALLOWED_ORIGINS."
        )

    def _is_own(self, name: str) -> bool:
        if is_loopback(name) or (name and name in self.names):
            return True
        return self.any_address and _ip_address(name) is not None


def _ip_address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host.strip("[]"))
    except ValueError:
        return None


def _name_in(host: str) -> str:
    return match["name"] if (match := _HOST.fullmatch(host)) else ""


def _as_written(origin: re.Match[str]) -> str:
    scheme, name, port = origin.group("scheme", "name", "port")
    usual = port in (None, {"http": "80", "https": "443"}[scheme])
    return f"{scheme}://{name}" if usual else f"{scheme}://{name}:{port}"


def _listed(variable: str, form: re.Pattern[str], example: str) -> list[re.Match[str]]:
    entries = os.environ.get(variable, "").lower().replace(",", " ").split()
    matches = [match for entry in entries if (match := form.fullmatch(entry))]
    if len(matches) < len(entries):
        raise BadSetting(
            f"{variable} takes entries like {example}, between commas, with no path or wildcard."
        )
    return matches
