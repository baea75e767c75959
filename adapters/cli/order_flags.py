"""The flags that say how to read an order file, declared once for every command that takes one."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any

from adapters.cli import options as o

FLAGS = {
    "order_column": o.OrderColumn,
    "sku_column": o.SkuColumn,
    "quantity_column": o.QuantityColumn,
    "time_column": o.TimeColumn,
    "date_order": o.DateOrder,
    "encoding": o.Encoding,
    "sheet": o.Sheet,
}


def with_order_flags(command: Callable[..., None]) -> Callable[..., None]:
    """The command's keyword `reading`, an OrderOptions, is shown to the user as these flags."""

    @wraps(command)
    def flagged(**given: Any) -> None:
        from adapters.cli.inputs import order_options

        reading = order_options(**{name: given.pop(name) for name in FLAGS})
        command(**given, reading=reading)

    own = [p for p in inspect.signature(command).parameters.values() if p.name != "reading"]
    flags = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind)
        for name, kind in FLAGS.items()
    ]
    flagged.__dict__["__signature__"] = inspect.Signature([*own, *flags])
    flagged.__annotations__ = {p.name: p.annotation for p in (*own, *flags)}
    return flagged
