"""The one reader of TOML files, whose errors name the file, the place and the cure."""

import re
import tomllib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from adapters.files.errors import FileError, quoted
from adapters.files.reading import NO_FLAGS, Reading
from adapters.files.text import decode, read_bytes

Model = TypeVar("Model", bound=BaseModel)

_MAX_CAUSES = 5

_POSITION = re.compile(r" \(at (line ([0-9]+), column [0-9]+|end of document)\)")
_TOML_CURES = (
    (re.compile("[\u201c\u201d\u201e\u2018\u2019]"), 'Use straight quotes, like "this".'),
    (re.compile(r"=\s*[0-9]+,[0-9]"), "Write decimals with a point, like 0.55."),
    (re.compile(r"=\s*[A-Za-z]"), 'Put text in quotes, like id = "A1".'),
    (re.compile(""), "Write TOML: key = value, each key once in its table."),
)
_PLAIN_WORDS = {
    "missing": "is missing; add it",
    "string_pattern_mismatch": "may hold only letters, digits, - and _",
    "tuple_type": "should be a list; a list of tables is written with [[double brackets]]",
    "frozen_set_type": 'should be a list, like ["a", "b"]',
    "model_type": "should be one table, written with [single brackets] or { braces }",
}


def read_toml(
    path: Path,
    model: type[Model],
    reword: Callable[[ErrorDetails], ErrorDetails] = lambda cause: cause,
    reading: Reading = NO_FLAGS,
) -> Model:
    """`reword` may put a cause into the words of its kind of file. Raises FileError."""
    text = decode(read_bytes(path), str(path), reading)
    tables = _parse(text.body, path)
    text.own_up(_words(tables))
    try:
        return model.model_validate(tables)
    except ValidationError as error:
        causes = error.errors(include_url=False)
        # A list whose only table is wrong is also reported as too short.
        causes = [c for c in causes if c["type"] != "too_short" or not c["input"]] or causes
        told = (f"{path}{_explain(reword(cause), tables)}" for cause in causes[:_MAX_CAUSES])
        raise FileError("\n".join(told)) from None


def _parse(text: str, path: Path) -> dict[str, Any]:
    text = text.replace("\xa0", " ")  # as pasted from a web page
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise FileError(f"{path}: brackets are nested too deeply. Flatten them.") from None
    except ValueError as error:
        position = _POSITION.search(str(error))
        line = text.split("\n")[int(position[2]) - 1] if position and position[2] else ""
        cure = next(cure for sign, cure in _TOML_CURES if sign.search(line))
        where = f"{path}, {position[1]}" if position else path
        raise FileError(f"{where}: {_POSITION.sub('', str(error))}. {cure}") from None


def _words(tables: dict[str, Any]) -> Iterator[str]:
    """Keys and texts, without comments."""
    left: list[Any] = [tables]
    while left:
        if isinstance(value := left.pop(), str):
            yield value
        elif isinstance(value, dict):
            left += [*value, *value.values()]
        elif isinstance(value, list):
            left += value


def _explain(cause: ErrorDetails, tables: dict[str, Any]) -> str:
    text = _PLAIN_WORDS.get(cause["type"]) or re.sub(r"^(Value error,|Input) ", "", cause["msg"])
    if not isinstance(cause["input"], dict | list):
        text += f", but is {quoted(cause['input'])}"
    where = _place(cause["loc"], tables)
    return f", {where}: {text}." if where else f": {text}."


def _place(steps: tuple[int | str, ...], tables: dict[str, Any]) -> str:
    """Like `[[shuttle_aisles]] A1, shuttle.speed`: people know an aisle by its id."""
    parts = []
    if len(steps) > 1 and isinstance(name := steps[0], str) and isinstance(n := steps[1], int):
        table, steps = tables[name][n], steps[2:]
        known = table.get("id") if isinstance(table, dict) else None
        parts.append(f"[[{name}]] {known if isinstance(known, str) else f'number {n + 1}'}")
    keys = (f" (value {s + 1})" if isinstance(s, int) else f".{s}" for s in steps if s != "[key]")
    return ", ".join(filter(None, [*parts, "".join(keys).lstrip(".")]))
