"""Site files, the user's own and the shipped ones."""

import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from adapters.files.errors import FileError, quoted
from adapters.files.text import decode, read_bytes
from wcs.site.site import Site

_IN_WHEEL = Path(__file__).with_name("sites")
_IN_CHECKOUT = Path(__file__).parents[2] / "config" / "sites"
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


def shipped_sites() -> list[str]:
    return sorted(path.stem for path in _shipped_folder().glob("*.toml"))


def site_path(name_or_path: str) -> Path:
    """A shipped site's name means that site; `./demo` is the user's file of that name."""
    shipped = shipped_sites()
    if name_or_path in shipped:
        return _shipped_folder() / f"{name_or_path}.toml"
    if re.fullmatch(r"[\w-]{0,64}", name_or_path) and not Path(name_or_path).is_file():
        cure = f"Give the path of a site file, or one of {', '.join(shipped)}."
        raise FileError(f"{name_or_path!r}: there is no such site. {cure}")
    return Path(name_or_path)


def load_site(name_or_path: str) -> Site:
    path = site_path(name_or_path)
    tables = _parse(decode(read_bytes(path), str(path)), path)
    try:
        return Site.model_validate(tables)
    except ValidationError as error:
        causes = error.errors(include_url=False)[:_MAX_CAUSES]
        raise FileError("\n".join(f"{path}{_explain(c, tables)}" for c in causes)) from None


def _shipped_folder() -> Path:
    return _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT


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
