"""The lines of a recording: a header, and then one for each thing that the recorder saw.

Users keep these files. Fields and kinds of line may be added, since readers skip what they do not
know; any other change needs a new VERSION, and a reader for the old one.
"""

from base64 import b64decode, b64encode
from typing import Annotated, Any, Literal, Self

from pydantic import AwareDatetime, BaseModel, Field, model_validator

from adapters.files.times import MAX_SECONDS
from wcs.protocol.events import LineResult
from wcs.protocol.work import Topic

FORMAT = "wcs-recording"
VERSION = 1


class Header(BaseModel):
    format: str = FORMAT
    version: int = VERSION
    started: AwareDatetime
    speed: Annotated[float, Field(gt=0, allow_inf_nan=False)]
    site: dict[str, Any]  # the tables of the site file


class Entry(BaseModel):
    at: Annotated[float, Field(ge=0, le=MAX_SECONDS)]  # wall seconds since `started`


class Message(Entry):
    kind: Literal["message"] = "message"
    topic: str  # under the site's own
    retained: bool | None = None
    text: str | None = None
    base64: str | None = None  # in place of `text`, if the payload is not UTF-8

    @classmethod
    def of(cls, at: float, topic: str, payload: bytes, retained: bool = False) -> Self:
        message = cls(at=at, topic=topic, retained=retained or None)
        try:
            message.text = payload.decode()
        except UnicodeDecodeError:
            message.base64 = b64encode(payload).decode()
        return message

    @model_validator(mode="after")
    def _decodes(self) -> Self:
        if self.base64:
            b64decode(self.base64)
        return self

    @property
    def payload(self) -> bytes:
        return b64decode(self.base64) if self.base64 else (self.text or "").encode()


class OpeningLoad(BaseModel):
    id: str
    location: str | None = None
    sku: str | None = None
    quantity: int | None = None
    height: float | None = None
    lot: str | None = None
    expires: str | None = None
    rides_on: str | None = None
    held: bool | None = None  # itself, or with its lot


class OpenWork(BaseModel):
    topic: Topic
    request: dict[str, Any]
    lines: list[LineResult] = []  # an order's, with what is picked so far


class Opening(Entry):
    kind: Literal["opening"] = "opening"
    loads: list[OpeningLoad]
    work: list[OpenWork]  # oldest first


class Mark(Entry):
    kind: Literal["disconnected", "reconnected", "end"]
