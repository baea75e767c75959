"""Request bodies are read by hand: bounded, and as JSON whatever their content type."""

from collections.abc import Iterable, Mapping
from typing import Any

from fastapi import HTTPException, Request
from pydantic import BaseModel
from starlette.requests import ClientDisconnect

from wcs.protocol.work import MAX_MESSAGE_BYTES


async def read_body(request: Request, limit: int = MAX_MESSAGE_BYTES, cure: str = "") -> bytes:
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > limit:
                detail = f"The body is over the limit of {limit:,} bytes. {cure}"
                raise HTTPException(413, detail.strip())
    except ClientDisconnect:  # nobody hears this, but the log is spared a traceback
        raise HTTPException(400, "The request broke off.") from None
    return bytes(body)


def described_as(models: Iterable[type[BaseModel]], example: Mapping[str, Any]) -> dict[str, Any]:
    """A route's `openapi_extra`, since FastAPI cannot infer such a body."""
    schemas = [{"$ref": f"#/components/schemas/{model.__name__}"} for model in models]
    schema = {"anyOf": schemas} if len(schemas) > 1 else schemas[0]
    content = {"application/json": {"schema": schema, "example": example}}
    return {"requestBody": {"required": True, "content": content}}


def answered_with(model: type, description: str) -> dict[str, Any]:
    """By reference, as FastAPI would build the model anew for each route, and slow the start."""
    schema = {"$ref": f"#/components/schemas/{model.__name__}"}
    return {"description": description, "content": {"application/json": {"schema": schema}}}
