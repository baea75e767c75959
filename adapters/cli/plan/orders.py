"""The order files that a plan is made for."""

import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from adapters.cli.endings import Mistake
from adapters.files.orders import read_orders
from adapters.files.reading import Reading
from wcs.protocol.work import NewOrder


def read_ordered(paths: Sequence[Path], reading: Reading) -> tuple[list[NewOrder], dict[str, int]]:
    """File after file, without the cancels; and what the JSON says of their lines."""
    orders, lines = [], Counter[str]()
    for path in paths:
        file = read_orders(path, reading)
        print(f"{path}: {file.summary()}", file=sys.stderr)
        orders += [each.request for each in file.orders if isinstance(each.request, NewOrder)]
        lines.update(lines_read=file.lines_read, lines_skipped=file.lines_skipped)
    if not orders:
        raise Mistake(f"{paths[0]} holds only cancels. Give --orders a file with orders.")
    return orders, dict(lines)
