"""The flags that say how to read a user's files, declared once for every command that takes one."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

from adapters.cli.options import flag


def _flag(metavar: str, text: str) -> object:
    return Annotated[list[str] | None, flag(metavar, text)]


FLAGS = {
    "column": _flag("[KIND:]ROLE=NAME", "Which column is which, such as orders:sku=Code."),
    "sheet": _flag("[KIND:]NAME", "The sheet of a workbook, such as stock:March."),
    "date_order": _flag("[KIND:]ORDER", "How dates are written: day-first or month-first."),
    "encoding": _flag("[KIND:]NAME", "Of text that is not UTF-8, such as cp1251 or site:gbk."),
}


def with_reading_flags(command: Callable[..., None]) -> Callable[..., None]:
    """The command's keyword `reading`, a Reading, is shown to the user as these flags."""
    return _with_flags(command, list(FLAGS))


def with_encoding_flag(command: Callable[..., None]) -> Callable[..., None]:
    """Likewise, for a command that reads no table."""
    return _with_flags(command, ["encoding"])


def _with_flags(command: Callable[..., None], names: list[str]) -> Callable[..., None]:
    @wraps(command)
    def flagged(**given: Any) -> None:
        from adapters.cli.reading_values import reading_of

        reading = reading_of({name: given.pop(name) or [] for name in names})
        command(**given, reading=reading)

    own = [p for p in inspect.signature(command).parameters.values() if p.name != "reading"]
    flags = [
        inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=FLAGS[name]
        )
        for name in names
    ]
    flagged.__dict__["__signature__"] = inspect.Signature([*own, *flags])
    flagged.__annotations__ = {p.name: p.annotation for p in (*own, *flags)}
    return flagged
