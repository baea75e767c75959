"""Print what a run achieved: a table with a column for each strategy, or JSON."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from adapters.cli.words import clock_time

Figures = Mapping[str, Any]
Row = tuple[str, tuple[str, ...], Callable[[Any], str]]  # label, path into a report, format

_COUNT = "{:,}".format
_TENTHS = "{:,.1f}".format
_SHARE = "{:.0%}".format

_TOTALS = (
    "lines_read",
    "lines_skipped",
    *(
        f"{work}_{ending}"
        for work in ("tasks", "orders")
        for ending in ("completed", "failed", "rejected", "cancelled")
    ),
    "unfinished",
    "units_ordered",
    "units_picked",
    "tote_visits",
)
_REPLENISHMENT = {
    "pallet_visits": "Pallet visits",
    "totes_filled": "Totes filled",
    "units_decanted": "Units decanted",
    "pallets_shipped": "Whole pallets shipped",
}
_DISPENSING = {
    "pieces": "Pieces dispensed",
    "stops": "Line stops",
    "channel_restocks": "Channel restocks",
    "feeder_restocks": "Feeder restocks",
    "pieces_restocked": "Pieces put in channels",
}
_KINDS = {"store": "Stores", "retrieve": "Retrievals", "order": "Orders"}
_TIMES = {
    "per_hour": "an hour",
    "mean_s": "mean time (s)",
    "p95_s": "95th percentile (s)",
    "max_s": "longest (s)",
}


def print_figures(reports: Sequence[Figures], as_json: bool) -> None:
    if not as_json:
        _print_table(reports)
    elif len(reports) == 1:
        print(json.dumps(reports[0]))
    else:
        print(json.dumps({"strategies": {report["strategy"]: report for report in reports}}))


def _print_table(reports: Sequence[Figures]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table("", box=box.SIMPLE_HEAD, show_header="strategy" in reports[0])
    for report in reports:
        table.add_column(report.get("strategy", ""), justify="right")
    for section in table_rows(reports):
        for row in section:
            table.add_row(*row)
        table.add_section()
    Console(markup=False, emoji=False, highlight=False).print(table)


def table_rows(reports: Sequence[Figures]) -> Iterator[list[list[str]]]:
    """Section by section: a label, and a cell for each report."""
    for section in _sections(reports):
        found = ((label, [_find(r, path) for r in reports], show) for label, path, show in section)
        yield [
            [label, *("" if value is None else show(value) for value in values)]
            for label, values, show in found
            if any(values)
        ]


def _sections(reports: Sequence[Figures]) -> Iterator[list[Row]]:
    def keys(table: str) -> list[str]:
        return sorted({key for report in reports for key in report.get(table, ())})

    totals: list[Row] = [(key.replace("_", " ").capitalize(), (key,), _COUNT) for key in _TOTALS]
    yield [("Plant time", ("elapsed_s",), clock_time), *totals]
    yield [(label, ("replenishment", key), _COUNT) for key, label in _REPLENISHMENT.items()]
    dispensing: list[Row] = [
        (label, ("dispensers", key), _COUNT) for key, label in _DISPENSING.items()
    ]
    yield [*dispensing, ("Line standstill", ("dispensers", "standstill_s"), clock_time)]
    yield [(f"Reason: {code}", ("reasons", code), _COUNT) for code in keys("reasons")]
    for kind, name in _KINDS.items():
        yield [(f"{name}, {label}", (kind, key), _TENTHS) for key, label in _TIMES.items()]
    yield [(f"Busy: {kind}", ("utilization", kind), _SHARE) for kind in keys("utilization")]


def _find(report: Figures, path: Sequence[str]) -> Any:
    value: Any = report
    for key in path:
        value = (value or {}).get(key)
    return value
