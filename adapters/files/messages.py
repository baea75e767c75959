"""Files of task or order messages: JSON Lines, with times in seconds from the start."""

import re
from collections.abc import Iterator
from typing import Any

from pydantic_core import from_json

from adapters.files.cells import number
from adapters.files.dates import DateOrder
from adapters.files.errors import FileError, quoted
from adapters.files.expiry import iso_readings
from adapters.files.text import Text
from adapters.files.times import EITHER_WAY, MAX_SECONDS
from wcs.protocol.work import (
    Malformed,
    NewOrder,
    RetrieveTask,
    Scheduled,
    StoreTask,
    Topic,
    read_request,
)

Fields = dict[str, Any]

_KEYS = {"at", "target", *StoreTask.model_fields, *RetrieveTask.model_fields, "lines"}
_OPENING = re.compile(r"(?:\s*+(?:#|//|```).*+)*+\s*+\{|\s*+\[\s*+[]{]")
_REMARKS = ("#", "//", "```")
_POSITION = re.compile(r" at line ([0-9]+) column ([0-9]+)")


def is_json(text: str) -> bool:
    return _OPENING.match(text) is not None


def json_objects(text: str, name: str) -> Iterator[tuple[str, Fields]]:
    """Each object with its place. One JSON array of them serves as well as JSON Lines."""
    if text.lstrip().startswith("["):
        for n, item in enumerate(_parse(text, name, 0), 1):
            yield f"item {n}", _fields(item, name, f"item {n}")
        return
    for n, line in enumerate(text.split("\n")):
        if (bare := line.lstrip()) and not bare.startswith(_REMARKS):
            place = f"line {n + 1}"
            yield place, _fields(_parse(line, name, n), name, place)


def _parse(text: str, name: str, lines_before: int) -> Any:
    try:
        return from_json(text.rstrip())
    except ValueError as error:
        position = _POSITION.search(str(error))
        line, column = map(int, position.groups()) if position else (1, 1)
        raise FileError(
            f"{name}, line {lines_before + line}, column {column}: not JSON"
            f" ({_POSITION.sub('', str(error))}). Write one whole message on each line."
        ) from None


def _fields(given: Any, name: str, place: str) -> Fields:
    if not isinstance(given, dict):
        raise FileError(f'{name}, {place}: not a message. Write an object, like {{"id": ...}}.')
    return given if given.keys() <= _KEYS else plain_keys(given)


def message_lines(text: Text) -> Iterator[str]:
    return (line for line in text.body.split("\n") if not line.lstrip().startswith(_REMARKS))


def plain_keys(fields: Fields) -> Fields:
    return {key.strip().lower(): value for key, value in fields.items()}


def scheduled(
    topic: Topic, fields: Fields, previous_s: float, where: str, date_order: DateOrder | None
) -> Scheduled:
    """A message with no `at` goes together with the one before it."""
    at = fields.pop("at", None)
    at_s = previous_s if at is None else _seconds(at)
    if at_s is None or at_s < 0:
        cure = f"Give seconds from the start, 0 to {MAX_SECONDS:,}."
        raise FileError(f"{where}: at is {quoted(at)}. {cure}")
    due_s = _seconds(fields["due"]) if "due" in fields else None
    if due_s is not None:
        del fields["due"]
    request = read_request(topic, fields)
    if isinstance(request, Malformed):
        request = read_request(topic, _tidied(fields, where, date_order))
        if isinstance(request, Malformed):
            raise FileError(f"{where}: {request.detail} Correct the {topic}, or remove it.")
    if due_s is not None and not isinstance(request, RetrieveTask | NewOrder):
        due_s = None
    return Scheduled(at_s, request, due_s)


def _seconds(given: Any) -> float | None:
    value: Any = number(given.strip()) if type(given) is str else given
    return float(value) if type(value) in (int, float) and abs(value) <= MAX_SECONDS else None


def _tidied(fields: Fields, where: str, date_order: DateOrder | None) -> Fields:
    """Forgives what people type into a file, and a program would not send."""
    tidy = {key: value for key, value in fields.items() if value != ""}
    if isinstance(kind := tidy.get("type"), str):
        tidy["type"] = kind.strip().lower()
    for key in ("quantity", "height", "priority"):
        if isinstance(value := tidy.get(key), str):
            tidy[key] = number(value) or value
    for key in ("expires", "due"):
        if isinstance(written := tidy.get(key), str):
            if len(dates := iso_readings(written.strip(), date_order)) > 1:
                raise FileError(f"{where}: {key} {quoted(written)} {EITHER_WAY}")
            tidy[key] = dates[0] if dates else written
    return tidy
