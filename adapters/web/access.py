"""Who may use the API: whoever has the token, or without one, programs on this machine."""

import ipaddress
import secrets

from pydantic import SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict
from starlette.datastructures import Headers
from starlette.responses import JSONResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

PROBES = ("/healthz", "/readyz")


class WebSettings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="WCS_", env_ignore_empty=True)

    token: SecretStr | None = None


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Guard:
    def __init__(self, app: ASGIApp, token: str | None) -> None:
        self._app = app
        self._token = token

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = None
        if scope["type"] != "lifespan" and scope["path"] not in PROBES:
            headers = Headers(scope=scope)
            refusal = _check_token(headers, self._token) if self._token else _check_local(headers)
        await (refusal or self._app)(scope, receive, send)


def _check_token(headers: Headers, token: str) -> Response | None:
    scheme, _, given = headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer" and secrets.compare_digest(
        given.strip().encode("latin-1"), token.encode()
    ):
        return None
    detail = "Send the controller's token in the header Authorization: Bearer <token>."
    return JSONResponse({"detail": detail}, 401, {"WWW-Authenticate": "Bearer"})


def _check_local(headers: Headers) -> Response | None:
    """A browser here would otherwise act for any website, by its address or a rebound name."""
    host = headers.get("host", "")
    name = host if host.endswith("]") else host.rsplit(":", 1)[0]
    if not is_loopback(name):
        detail = "Without WCS_TOKEN, the controller answers only as localhost or 127.0.0.1."
    elif headers.get("origin", f"http://{host}") != f"http://{host}":
        detail = "Pages from other websites may not use the controller."
    else:
        return None
    return JSONResponse({"detail": detail}, 403)
