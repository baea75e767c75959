"""A map file: a site's PLCs, and where in them each device's tags lie."""

from typing import Annotated

from pydantic import Field

from adapters.plc.endpoints import Endpoint
from wcs.site.table import Name, Table

IdLength = Annotated[int, Field(ge=1, le=200)]  # in bytes of UTF-8; 200 is the link's own limit
DetailLength = Annotated[int, Field(ge=1, le=254)]  # the longest S7 string
Address = Annotated[int, Field(ge=0, le=65535)]


class MapError(Exception):
    """Its message names the place in the map and the cure."""


class MappedDevice(Table):
    id: str
    endpoint: Name | None = None  # may be left out if the map has only one
    base: Address | None = None  # its first holding register, or its first byte in `db`
    signals: Address | None = None  # moves the polled tags, so that all devices' can lie together
    db: Annotated[int, Field(ge=1, le=65535)] | None = None
    node: Annotated[str, Field(min_length=1)] | None = None
    loads: Annotated[int, Field(ge=0, le=256)] | None = None
    text_length: IdLength | None = None
    location_length: IdLength | None = None
    detail_length: DetailLength | None = None
    tags: dict[str, object] = Field(default_factory=dict)  # single addresses, by the tag's name


class PlcMap(Table):
    site: Annotated[str, Field(min_length=1)]
    text_length: IdLength = 32
    location_length: IdLength = 32
    detail_length: DetailLength = 80
    endpoints: Annotated[tuple[Endpoint, ...], Field(min_length=1)]
    devices: Annotated[tuple[MappedDevice, ...], Field(min_length=1)]
