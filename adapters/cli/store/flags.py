"""`wcs backup`, `wcs restore` and `wcs export`: their flags."""

import sys
from collections.abc import Coroutine
from pathlib import Path
from typing import Annotated, Any, TypeVar

from typer import Argument, Option

T = TypeVar("T")

Store = Annotated[str, Argument(metavar="STORE", help="A SQLite file, or postgresql://…")]
Backup = Annotated[Path, Argument(metavar="FILE", help="The backup.")]
Csv = Annotated[
    Path | None, Argument(metavar="FILE", help="The CSV file to write. [default: standard output]")
]
SiteName = Annotated[
    str | None, Option("--site", metavar="NAME", help="Which site of a PostgreSQL database.")
]
Replace = Annotated[bool, Option("--replace", help="Discard what the store holds.")]
Dispensers = Annotated[
    bool, Option("--dispensers", help="The pieces on dispenser lines, in place of the loads.")
]


def backup(store: Store, file: Backup, site: SiteName = None) -> None:
    """Copy a store to a file, even while its controller runs."""
    from adapters.store.backup import back_up

    marks = _run(back_up(store, file, site))
    print(f"{file}: stream {marks.stream}, up to event {marks.seq:,}.")


def restore(file: Backup, store: Store, site: SiteName = None, replace: Replace = False) -> None:
    """Make a store from a backup. It opens with the site paused."""
    from adapters.store import restore

    marks = _run(restore.restore(file, store, site or "", replace=replace))
    print(
        f"Restored as stream {marks.stream}. The site opens paused: check the stock, then resume."
    )


def export(
    store: Store, file: Csv = None, site: SiteName = None, dispensers: Dispensers = False
) -> None:
    """Write the stock as CSV, even while the controller runs."""
    from adapters.cli.store.export import export_dispensers, export_stock

    for note in _run((export_dispensers if dispensers else export_stock)(store, file, site)):
        print(note, file=sys.stderr)


def _run(work: Coroutine[Any, Any, T]) -> T:
    import asyncio

    from adapters.cli.live import log_to_stderr

    log_to_stderr()
    return asyncio.run(work)
