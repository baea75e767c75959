"""Records as compact JSON. Defaults are left out, so changing one changes the stored format."""

from hashlib import sha256
from typing import Any

from pydantic import ConfigDict, TypeAdapter, ValidationError

from wcs.control.records import RECORD_KINDS, Record
from wcs.protocol.work import explain
from wcs.service.store import StoreError


def _adapter(record_type: Any) -> TypeAdapter[Any]:
    # A dataclass takes a config only from a type around it.
    optional: Any = record_type | None
    return TypeAdapter(optional, config=ConfigDict(ser_json_inf_nan="constants"))


_ADAPTERS = {kind: _adapter(record_type) for kind, record_type in RECORD_KINDS.items()}
# A request's `type` equals its default, and is needed to read it back.
_WITH_REQUEST = ("task", "order")

MAX_KEY_CHARS = 600  # of up to four bytes each, which PostgreSQL can still index

KINDS = {record_type: kind for kind, record_type in RECORD_KINDS.items()}


def key_for(name: str) -> str:
    """The key of an id. Devices and malformed messages can bring ids that no index would take."""
    if len(name) > MAX_KEY_CHARS or "\0" in name:
        return f"\x01{sha256(name.encode()).hexdigest()}"
    return name


def encode_record(kind: str, record: Record) -> bytes:
    serializer = _ADAPTERS[kind].serializer
    if kind in _WITH_REQUEST:
        return serializer.to_json(record, exclude_none=True)
    return serializer.to_json(record, exclude_defaults=True)


def decode_record(kind: str, body: bytes) -> Any:
    try:
        return _ADAPTERS[kind].validator.validate_json(body)
    except KeyError:
        raise StoreError(f"The store holds an unknown kind of record, {kind!r}.") from None
    except ValidationError as error:
        raise StoreError(f"A {kind} record is damaged: {explain(error)} {body[:80]!r}") from None
