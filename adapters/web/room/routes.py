"""The page, its files and its feed."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fastapi import APIRouter, HTTPException
from fastapi.responses import FileResponse

from adapters.web.room.equipment import directory
from adapters.web.room.feed import Feed
from wcs.site.site import Site
from wcs.site.stations import PickStation
from wcs.site.table import tables_of

STATIC = Path(__file__).with_name("static")
# Named here, as the system's own table of types can be wrong about scripts.
TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'none';"
    " frame-ancestors 'none'; require-trusted-types-for 'script'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def room_routes(site: Site, feed: Feed, features: Sequence[str]) -> APIRouter:
    """`features` names the optional routes that this process offers, such as `demo`."""
    router = APIRouter(include_in_schema=False)
    files = {p.relative_to(STATIC).as_posix(): p for p in STATIC.rglob("*") if p.suffix in TYPES}

    @router.get("/")
    async def page() -> FileResponse:
        return await static("index.html")

    @router.get("/static/{name:path}")
    async def static(name: str) -> FileResponse:
        if (path := files.get(name)) is None:
            raise HTTPException(404)
        return FileResponse(path, media_type=TYPES[path.suffix], headers=HEADERS)

    @router.get("/room/site")
    async def describe_site() -> dict[str, Any]:
        return {
            "name": site.name,
            "strategy": site.strategy,
            "aisles": [aisle.id for aisle in site.aisles],
            "stations": [station.id for station in tables_of(site.equipment, PickStation)],
            "dispenser_lines": [line.id for line in site.dispenser_lines],
            "equipment": directory(site),
            "waves": site.waves is not None,
            "decants": bool(site.decant_stations),
            "features": features,
        }

    router.add_api_websocket_route("/room/feed", feed.serve)
    return router
