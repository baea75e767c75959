"""Lots that were on hold before a recording began, as the releases in it show."""

from collections.abc import Sequence

from adapters.cli.recording.work import RecordedWork
from wcs.protocol.work import HoldTask, ReleaseTask, Scheduled
from wcs.site.stock import StockRow


def with_opening_holds(
    work: RecordedWork, rows: Sequence[StockRow]
) -> tuple[list[Scheduled], list[StockRow]]:
    """The opening tells a lot's hold as its loads' own, which the lot's release would not undo."""
    seen: set[tuple[str, str | None]] = set()
    holds: list[HoldTask] = []
    for task in (item.request for item in work.requests):
        if isinstance(task, HoldTask | ReleaseTask) and task.lot is not None:
            ending = work.endings.get(("task", task.id))
            if ending and ending.type == "task.completed" and (task.lot, task.sku) not in seen:
                seen.add((task.lot, task.sku))
                if isinstance(task, ReleaseTask):
                    name = f"held-at-opening-{len(holds) + 1}"
                    holds.append(HoldTask(id=name, type="hold", lot=task.lot, sku=task.sku))
    lots = {(hold.lot, hold.sku) for hold in holds}
    freed = [
        row._replace(held=False) if {(row.lot, row.sku), (row.lot, None)} & lots else row
        for row in rows
    ]
    return [Scheduled(0.0, hold) for hold in holds], freed
