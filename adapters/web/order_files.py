"""Routes that read an order file, show what was read, and release it."""

import asyncio
import secrets
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query, Request
from fastapi.responses import JSONResponse

from adapters.web.bodies import read_body
from adapters.web.releases import Release
from adapters.web.uploads import Reader, ReadOptions, Unreadable, Upload, preview
from wcs.service.service import Service

MAX_FILE_BYTES = 50_000_000
READ_S = 55.0  # a page waits for a minute
KEPT = 4  # files, in memory

_FILE = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}


@asynccontextmanager
async def order_file_routes(service: Service, read: Reader) -> AsyncIterator[APIRouter]:
    """Releases that are under way end with the block."""
    router = APIRouter(prefix="/order-files", tags=["orders"])
    files: dict[str, Release] = {}
    reading = asyncio.Lock()

    def kept(name: str) -> Release:
        if name not in files:
            raise HTTPException(404, "The controller no longer holds this file. Upload it again.")
        return files[name]

    @router.post("", openapi_extra={"requestBody": {"required": True, "content": _FILE}})
    async def read_order_file(request: Request, options: Annotated[ReadOptions, Query()]) -> Any:
        """Says what it made of the file, and submits nothing."""
        if reading.locked():
            raise HTTPException(429, "Another file is being read. Try again in a moment.")
        try:
            async with reading:
                upload = await _read(request, options, read)
        except Unreadable as error:
            # A question is part of the usual way to a release, and no error.
            return JSONResponse({"id": None, **error.body}, 200 if error.body["asks"] else 422)
        shown = await preview(service, upload)
        _make_room(files)
        files[name := secrets.token_hex(8)] = Release(service, upload)
        return {"id": name, **shown}

    @router.post("/{id}/release", status_code=202)
    async def release_order_file(id: str) -> dict[str, Any]:
        """Starts to submit its orders. Asking again only gives the progress."""
        kept(id).start()
        return kept(id).progress()

    @router.get("/{id}")
    async def get_release(id: str) -> dict[str, Any]:
        return kept(id).progress()

    try:
        yield router
    finally:
        tasks = [release.task for release in files.values() if release.task]
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)


async def _read(request: Request, options: ReadOptions, read: Reader) -> Upload:
    try:
        async with asyncio.timeout(READ_S):
            data = await read_body(request, MAX_FILE_BYTES, "Split the file.")
            return await read(data, options.name, options)
    except TimeoutError:
        raise Unreadable(f"{options.name}: not read within {READ_S:g} s. Split it.") from None


def _make_room(files: dict[str, Release]) -> None:
    if len(files) >= KEPT:
        if not (idle := [name for name, release in files.items() if not release.is_running]):
            raise HTTPException(429, f"{KEPT} files are being released. Wait for one to end.")
        del files[idle[0]]
