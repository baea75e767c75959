"""What a warehouse management system asks for: tasks and orders."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationError,
    model_validator,
)
from pydantic_core import from_json

from wcs.protocol.devices import UNREADABLE
from wcs.site.aisles import LoadKind

MAX_MESSAGE_BYTES = 1_000_000
MAX_LINES = 10_000
MAX_QUANTITY = 1_000_000_000

Topic = Literal["task", "order"]  # each has its own ids


def _no_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    return value


def _iso_time(value: Any) -> datetime:
    try:
        time = value if isinstance(value, datetime) else datetime.fromisoformat(value)
    except (TypeError, ValueError):
        raise ValueError("must be an ISO 8601 time, like 2026-03-02T09:14:00Z") from None
    return time if time.tzinfo else time.replace(tzinfo=UTC)


def _iso_date_or_time(value: Any) -> date:
    if isinstance(value, date) and not isinstance(value, datetime):
        return value
    try:
        return date.fromisoformat(value)
    except (TypeError, ValueError):
        return _iso_time(value)


def _whole_number_as_text(value: Any) -> Any:
    return str(int(value)) if isinstance(value, float) and value.is_integer() else value


def _readable(load: str) -> str:
    if load == UNREADABLE:
        raise ValueError(f"{UNREADABLE!r} stands for an unreadable label, and is no id")
    return load


Text = Annotated[
    str,
    Field(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f]*$"),
    BeforeValidator(_whole_number_as_text),
]
LoadId = Annotated[Text, AfterValidator(_readable)]
Units = Annotated[int, Field(ge=0, le=MAX_QUANTITY), BeforeValidator(_no_flag)]
Priority = Annotated[int, Field(ge=-1_000_000, le=1_000_000), BeforeValidator(_no_flag)]
Time = Annotated[datetime, BeforeValidator(_iso_time)]


class Message(BaseModel):
    model_config = ConfigDict(frozen=True, coerce_numbers_to_str=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _null_means_left_out(cls, given: Any) -> Any:
        if isinstance(given, dict) and None in given.values():
            return {key: value for key, value in given.items() if value is not None}
        return given


class StoreTask(Message):
    topic: ClassVar[Topic] = "task"

    id: Text
    type: Literal["store"] = "store"
    load: LoadId
    sku: Text | None = None
    quantity: Units | None = None
    height: Annotated[float, Field(gt=0), BeforeValidator(_no_flag)] | None = None
    lot: Text | None = None
    expires: Annotated[datetime | date, BeforeValidator(_iso_date_or_time)] | None = None
    kind: LoadKind | None = None  # only a site with both needs it
    aisle: Text | None = None  # on a conveyor, it may still go to another of that conveyor


class RetrieveTask(Message):
    topic: ClassVar[Topic] = "task"

    id: Text
    type: Literal["retrieve"] = "retrieve"
    load: LoadId | None = None
    sku: Text | None = None
    to: Text | None = None
    priority: Priority = 0
    due: Time | None = None
    after: Text | None = None

    @model_validator(mode="after")
    def _names_what_to_fetch(self) -> Self:
        if self.load is None and self.sku is None:
            raise ValueError("a retrieval needs a load or a sku")
        if self.after == self.id:
            raise ValueError("a task cannot come after itself")
        return self


class CancelTask(Message):
    topic: ClassVar[Topic] = "task"

    id: Text
    type: Literal["cancel"] = "cancel"
    target: Text


class CountTask(Message):
    """Bring a load to a station, count it, and correct its record."""

    topic: ClassVar[Topic] = "task"

    id: Text
    type: Literal["count"] = "count"
    load: LoadId
    priority: Priority = 0


class StockTask(Message):
    """Names one load, or a lot: of one SKU, or of any."""

    topic: ClassVar[Topic] = "task"

    id: Text
    load: LoadId | None = None
    lot: Text | None = None
    sku: Text | None = None

    @model_validator(mode="after")
    def _names_a_load_or_a_lot(self) -> Self:
        if (self.load is None) == (self.lot is None):
            raise ValueError("give either a load or a lot")
        return self


class HoldTask(StockTask):
    """Keep a load or a lot from being picked, decanted or retrieved by SKU."""

    type: Literal["hold"] = "hold"


class ReleaseTask(StockTask):
    """Undo a hold."""

    type: Literal["release"] = "release"


class RestockTask(Message):
    """Confirm a restock. Fewer than asked for means that its source is empty, unless `full`."""

    topic: ClassVar[Topic] = "task"

    id: Text
    type: Literal["restock"] = "restock"
    target: Text
    quantity: Units
    full: bool = False  # no more would fit


class ReceiveTask(Message):
    """Pieces have come into a dispenser line's reserve."""

    topic: ClassVar[Topic] = "task"

    id: Text
    type: Literal["receive"] = "receive"
    sku: Text
    quantity: Annotated[Units, Field(ge=1)]
    line: Text | None = None  # only a SKU on several lines needs it


class Line(Message):
    sku: Text
    quantity: Annotated[Units, Field(ge=1)]


class NewOrder(Message):
    topic: ClassVar[Topic] = "order"

    id: Text
    type: Literal["order"] = "order"
    lines: Annotated[tuple[Line, ...], Field(min_length=1, max_length=MAX_LINES, fail_fast=True)]
    priority: Priority = 0
    due: Time | None = None


class CancelOrder(Message):
    topic: ClassVar[Topic] = "order"

    id: Text
    type: Literal["cancel"] = "cancel"
    target: Text


TaskRequest = (
    StoreTask | RetrieveTask | CancelTask | CountTask | HoldTask | ReleaseTask | RestockTask
    | ReceiveTask
)  # fmt: skip
OrderRequest = NewOrder | CancelOrder
Request = TaskRequest | OrderRequest


@dataclass(frozen=True, slots=True)
class Malformed:
    """A message that could not be read. It is answered with a rejection."""

    topic: Topic
    id: str | None
    reason: str
    detail: str


@dataclass(frozen=True, slots=True)
class Scheduled:
    """A request from a file, with its times in seconds from the start."""

    at_s: float
    request: Request
    due_s: float | None = None

    def dated(self, start: datetime, speed: float = 1.0) -> Request:
        """The message to send, in a run that began at `start`."""
        if self.due_s is None:
            return self.request
        due = start + timedelta(seconds=self.due_s / speed)
        return self.request.model_copy(update={"due": due})


_TYPES: dict[Topic, dict[str, type[Request]]] = {
    "task": {
        "store": StoreTask,
        "retrieve": RetrieveTask,
        "cancel": CancelTask,
        "count": CountTask,
        "hold": HoldTask,
        "release": ReleaseTask,
        "restock": RestockTask,
        "receive": ReceiveTask,
    },
    "order": {"order": NewOrder, "cancel": CancelOrder},
}
_ID = TypeAdapter[str](Text, config=ConfigDict(coerce_numbers_to_str=True))


def encode_request(request: Request) -> bytes:
    return request.model_dump_json(exclude_none=True).encode()


def decode_request(topic: Topic, payload: bytes) -> Request | Malformed:
    if len(payload) > MAX_MESSAGE_BYTES:
        detail = f"The message has {len(payload):,} bytes; the limit is {MAX_MESSAGE_BYTES:,}."
        return Malformed(topic, None, "too_large", detail)
    try:
        fields = from_json(payload.removeprefix(b"\xef\xbb\xbf"))
    except ValueError as error:
        return Malformed(topic, None, "malformed", f"The message is not UTF-8 JSON: {error}.")
    return read_request(topic, fields)


def read_request(topic: Topic, fields: Any) -> Request | Malformed:
    """Validate parsed JSON."""
    if not isinstance(fields, dict):
        return Malformed(topic, None, "malformed", "The message is not a JSON object.")
    types = _TYPES[topic]
    given = fields.get("type") or topic
    if not isinstance(given, str) or given not in types:
        detail = f"type: must be one of {', '.join(types)}."
    else:
        try:
            return types[given].model_validate(fields)
        except ValidationError as error:
            detail = explain(error)
    try:
        return Malformed(topic, _ID.validate_python(fields.get("id")), "malformed", detail)
    except ValidationError:
        return Malformed(topic, None, "malformed", detail)


def explain(error: ValidationError) -> str:
    """The first few causes, as a sentence."""
    causes: list[str] = []
    for cause in error.errors(include_input=False, include_url=False)[:3]:
        if causes and cause["type"] == "too_short":  # only because of the bad line just named
            continue
        text = cause["msg"].removeprefix("Value error, ")
        if cause["type"] == "string_pattern_mismatch":
            text = "must not hold control characters"
        where = ".".join(str(part) for part in cause["loc"] if "[" not in str(part))
        causes.append(f"{where}: {text}" if where else text)
    return "; ".join(causes) + "."
