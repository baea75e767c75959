"""Signing a browser in and out."""

import time

from fastapi import APIRouter, HTTPException, Request, Response
from pydantic import BaseModel, SecretStr, ValidationError

from adapters.web.access import CHALLENGE, SESSION
from adapters.web.bodies import read_body
from adapters.web.cookies import LIFE_S, Cookies
from adapters.web.tokens import Role

MAX_BYTES = 8192  # anyone may send this body


class SignIn(BaseModel):
    token: SecretStr


class Caller(BaseModel):
    role: Role | None


def sign_in_routes(cookies: Cookies) -> APIRouter:
    router = APIRouter(tags=["access"])
    body = {"content": {"application/json": {"schema": SignIn.model_json_schema()}}}

    def set_cookie(request: Request, response: Response, value: str, life_s: int) -> None:
        # The guard has checked the origin, which tells of a proxy's HTTPS.
        secure = request.headers.get("origin", "").startswith("https://")
        response.set_cookie(
            cookies.name, value, life_s, secure=secure, httponly=True, samesite="strict"
        )

    @router.get(SESSION)
    async def role(request: Request) -> Caller:
        """The caller's role, which is null until it has signed in."""
        return Caller(role=request.auth)

    @router.post(SESSION, openapi_extra={"requestBody": body})
    async def sign_in(request: Request, response: Response) -> Caller:
        """Exchange a token for a cookie with the same role."""
        token = await _token_in(request)
        if not cookies.tokens:
            return Caller(role="operator")
        if (role := cookies.tokens.role_of(token.encode())) is None:
            raise HTTPException(401, "That is not one of this controller's tokens.", CHALLENGE)
        set_cookie(request, response, cookies.issue(role, time.time()), LIFE_S)
        return Caller(role=role)

    @router.delete(SESSION)
    async def sign_out(request: Request, response: Response) -> Caller:
        """Have the browser forget its cookie."""
        set_cookie(request, response, "", 0)
        return Caller(role=None if cookies.tokens else "operator")

    return router


async def _token_in(request: Request) -> str:
    """FastAPI's own reading has no limit, and its refusal would quote the body."""
    body = await read_body(request, MAX_BYTES, "That is too long to be a token.")
    try:
        return SignIn.model_validate_json(body).token.get_secret_value()
    except ValidationError:
        raise HTTPException(422, 'Send a JSON object like {"token": "…"}.') from None
