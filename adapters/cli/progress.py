"""How far a run has come, on standard error: a bar at a terminal, otherwise a line now and then."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

LINE_PERIOD_S = 10.0

Show = Callable[[int, str], None]  # how many requests have ended, and a remark


@contextmanager
def progress(total: int | None) -> Iterator[Show]:
    """`total` is None for work without end."""
    if not sys.stderr.isatty():
        yield _lines(total)
        return

    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

    count = MofNCompleteColumn() if total else TextColumn("{task.completed}")
    columns = (BarColumn(20), count, TextColumn("ended  {task.description}", markup=False))
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("", total=total)
        yield lambda ended, remark: bar.update(task, completed=ended, description=remark)


def _lines(total: int | None) -> Show:
    next_s = time.monotonic() + LINE_PERIOD_S

    def show(ended: int, remark: str) -> None:
        nonlocal next_s
        if time.monotonic() >= next_s:
            next_s = time.monotonic() + LINE_PERIOD_S
            of = f" of {total:,}" if total else ""
            print(f"{ended:,}{of} ended; {remark}", file=sys.stderr, flush=True)

    return show
