"""Who may do what. The guard stands before every route, so a new one is closed from the start."""

import time
from dataclasses import dataclass, field
from typing import Self

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import JSONResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from adapters.web.cookies import Cookies
from adapters.web.origins import Origins, is_loopback
from adapters.web.tokens import BadSetting, Role, Tokens

SESSION = "/api/v1/session"
PUBLIC = ("/", "/healthz", "/readyz")
READING = ("GET", "HEAD")
CHALLENGE = {"WWW-Authenticate": "Bearer"}
# Over plain HTTP off loopback, a browser does not say which page embeds what it asks for.
HEADERS = {
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Frame-Options": "DENY",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


@dataclass(frozen=True, slots=True)
class Access:
    tokens: Tokens = field(default_factory=Tokens)
    origins: Origins = field(default_factory=Origins)

    @classmethod
    def from_environment(cls, host: str) -> Self:
        """For a server that is to listen on `host`. Raises BadSetting."""
        tokens, origins = Tokens.from_environment(), Origins.from_environment(host)
        cure = "set WCS_TOKEN or WCS_TOKEN_FILE to a long random secret"
        if not tokens and not is_loopback(host):
            raise BadSetting(f"Other machines could reach {host}: {cure}, or listen on 127.0.0.1.")
        if not tokens and origins.reach_beyond_loopback:
            raise BadSetting(
                f"WCS_ALLOWED_HOSTS or WCS_ALLOWED_ORIGINS lets other machines in: {cure}."
            )
        return cls(tokens, origins)


class Guard:
    """Leaves the caller's role, or None, in the request's `auth`."""

    def __init__(self, app: ASGIApp, origins: Origins, cookies: Cookies) -> None:
        self._app, self._origins, self._cookies = app, origins, cookies

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return
        request = HTTPConnection(scope)
        scope["auth"] = self._role(request)
        refusal = self._refusal(request)
        if refusal and scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})  # the handshake gets 403
        else:
            await (refusal or self._app)(scope, receive, _with_headers(send))

    def _role(self, request: HTTPConnection) -> Role | None:
        cookies = self._cookies
        if not cookies.tokens:
            return "operator"
        scheme, _, given = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            return cookies.tokens.role_of(given.encode("latin-1"))
        return cookies.role_of(request.cookies.get(cookies.name, ""), time.time())

    def _refusal(self, request: HTTPConnection) -> Response | None:
        # A WebSocket has no method, and only reads.
        method, path = request.scope.get("method", "GET"), request.scope["path"]
        if objection := self._origins.objection(method, request.headers):
            return JSONResponse({"detail": objection, "reason": "foreign"}, 403)
        reads = method in READING
        if path == SESSION or (reads and (path in PUBLIC or path.startswith("/static/"))):
            return None
        if request.auth is None:
            detail = "Sign in, or send a token in the header Authorization: Bearer <token>."
            return JSONResponse({"detail": detail, "reason": "unauthorized"}, 401, CHALLENGE)
        if request.auth == "viewer" and not reads:
            detail = "A viewer may change nothing. This needs the operator's token."
            return JSONResponse({"detail": detail, "reason": "view_only"}, 403)
        return None


def _with_headers(send: Send) -> Send:
    async def sending(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            for name, value in HEADERS.items():
                headers.setdefault(name, value)
        await send(message)

    return sending
