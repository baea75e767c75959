"""What the controller tells the warehouse management system."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

from pydantic import TypeAdapter


@dataclass(slots=True)
class LineResult:
    sku: str
    ordered: int
    picked: int
    lots: dict[str, int] | None = None  # the units of each lot, where the stock had one


@dataclass(slots=True)
class Event:
    type: str  # "task.completed", "alarm.raised"...
    id: str | None = None  # of the task, order or alarm
    kind: str | None = None  # the request's type
    load: str | None = None
    location: str | None = None
    cycle_s: float | None = None  # from acceptance to the end, in plant seconds
    sku: str | None = None
    quantity: int | None = None
    height: float | None = None
    lot: str | None = None
    expires: str | None = None
    target: str | None = None
    reason: str | None = None
    detail: str | None = None
    lines: list[LineResult] | None = None
    device: str | None = None
    cures: list[str] | None = None
    by: str | None = None  # the operator who caused it
    source: str | None = None  # where a restock's pieces come from
    change: int | None = None  # by how many pieces a dispenser line's record was adjusted
    # Stamped when the event is committed.
    stream: str = ""
    seq: int = 0
    time: str = ""


@dataclass(frozen=True, slots=True)
class Status:
    state: Literal["ready", "stalled", "offline"]
    epoch: int
    stream: str | None = None
    detail: str | None = None  # why it is stalled


_EVENT = TypeAdapter(Event)
_STATUS = TypeAdapter(Status)


def iso_time(unix_s: float) -> str:
    time = datetime.fromtimestamp(unix_s, UTC)
    return time.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def encode_event(event: Event) -> bytes:
    return _EVENT.dump_json(event, exclude_none=True)


def decode_event(payload: bytes | str) -> Event:
    """Raises pydantic's ValidationError."""
    return _EVENT.validate_json(payload)


def encode_status(status: Status) -> bytes:
    return _STATUS.dump_json(status, exclude_none=True)


def decode_status(payload: bytes) -> Status:
    """Raises pydantic's ValidationError."""
    return _STATUS.validate_json(payload)
