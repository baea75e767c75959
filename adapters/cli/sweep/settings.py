"""`--set KEY=A,B`: which places of a site a key names, and the site with other values there."""

import tomllib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from adapters.cli.endings import Mistake
from adapters.files.errors import quoted
from wcs.site.site import Site

Place = tuple[str | int, ...]  # the steps from the site to a value

_FIXED = ("name", "strategy", "id", "file", "skus")
_GIVES_WAY = {"tier_height": "tier_heights", "tier_heights": "tier_height"}


@dataclass(frozen=True, slots=True)
class Setting:
    key: str
    places: Sequence[Place]
    values: Sequence[Any]


def read_settings(site: Site, flags: Sequence[str]) -> list[Setting]:
    known: defaultdict[str, list[Place]] = defaultdict(list)
    for key, place in _keys(Site, site, "", ()):
        known[key].append(place)
    settings: dict[str, Setting] = {}
    for flag in flags:
        key, _, text = (part.strip() for part in flag.partition("="))
        if key == "strategy":
            raise Mistake(f"--set strategy: give --strategy {text or 'NAME'} instead.")
        if key not in known:
            nearest = _nearest(key, list(known))
            raise Mistake(f"--set: the site has no {quoted(key)}. The nearest key is {nearest}.")
        if key in settings:
            raise Mistake(f"--set {key} is given twice. List its values once, with commas.")
        if not (values := _values(text)):
            raise Mistake(f"--set {key} has no values. Write it like {key}=4,6,8.")
        settings[key] = Setting(key, known[key], values)
    return list(settings.values())


def _keys(
    model: type[BaseModel], table: BaseModel | None, prefix: str, at: Place
) -> Iterator[tuple[str, Place]]:
    """A list's name stands for all of its tables, and an id for one."""
    for name, field in model.model_fields.items():
        value, key, place = getattr(table, name, None), prefix + name, (*at, name)
        kinds = (field.annotation, *get_args(field.annotation))
        inner = next((k for k in kinds if isinstance(k, type) and issubclass(k, BaseModel)), None)
        if name in _FIXED:
            continue
        if inner and isinstance(value, tuple):
            for n, each in enumerate(value):
                own = getattr(each, "id", None)
                for called in (key, own, f"{key}.{own}") if own else (key,):
                    yield from _keys(inner, each, f"{called}.", (*place, n))
        elif isinstance(value, dict):
            yield from ((f"{key}.{entry}", (*place, entry)) for entry in value)
        elif inner:
            yield from _keys(inner, value, f"{key}.", place)
        else:
            yield key, place


def _nearest(key: str, known: Sequence[str]) -> str:
    ending = [each for each in known if each.endswith(f".{key}")]
    return ending[0] if ending else get_close_matches(key[:200], known, 1, cutoff=0)[0]


def _values(text: str) -> list[Any]:
    """As in a site file, but words need no quotes."""
    values: list[Any] = [_value(word) for word in text.split(",") if word.strip()]
    if "[" in text and isinstance(lists := _value(f"[{text}]"), list):
        values = lists
    return [value for n, value in enumerate(values) if value not in values[:n]]


def _value(text: str) -> Any:
    with suppress(ValueError, RecursionError):
        if isinstance(value := tomllib.loads(f"v = {text}")["v"], int | float | str | list):
            return value
    return text.strip()


def with_values(site: Site, settings: Sequence[Setting], values: Sequence[Any]) -> Site:
    if not settings:
        return site
    tables = site.model_dump(exclude_unset=True)
    for setting, value in zip(settings, values, strict=True):
        for place in setting.places:
            _put(tables, site, place, value)
    try:
        return Site.model_validate(tables)
    except ValidationError as error:
        raise Mistake(_explain(error, site, settings, values)) from None


def _put(tables: Any, was: Any, place: Place, value: Any) -> None:
    *steps, last = place
    for step in steps:
        was = was[step] if isinstance(step, int) else getattr(was, step, None)
        if isinstance(step, str) and tables.get(step) is None:  # left to its default
            tables[step] = was.model_dump() if isinstance(was, BaseModel) else dict(was or {})
        tables = tables[step]
    tables.pop(_GIVES_WAY.get(str(last)), None)
    tables[last] = value


def _explain(
    error: ValidationError, site: Site, settings: Sequence[Setting], values: Sequence[Any]
) -> str:
    cause = error.errors(include_url=False)[0]
    at, given = cause["loc"], list(zip(settings, values, strict=True))
    near = [(s, v) for s, v in given if any(p[: len(at)] == at[: len(p)] for p in s.places)]
    flags = " ".join(f"--set {s.key}={quoted(v).strip(chr(39))}" for s, v in near or given)
    where = [str(step) for step in at]
    if len(at) > 1 and isinstance(at[1], int):
        where[:2] = [getattr(site, where[0])[at[1]].id]
    text = cause["msg"].removeprefix("Value error, ").removeprefix("Input ")
    if cause["type"] == "missing":
        text = "is missing; set it too, or add it to the site file"
    elif cause["type"] == "literal_error" and (words := text.split("'")[1::2]):
        text += f"; the nearest is {get_close_matches(str(cause['input']), words, 1, 0)[0]!r}"
    return f"{flags}: {'.'.join(where) or 'the site'}: {text}."
