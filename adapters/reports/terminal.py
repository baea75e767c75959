"""A report in a terminal: its answer and its tables."""

from rich import box
from rich.console import Console
from rich.table import Table as Grid

from adapters.reports.report import Report, Table


def print_report(report: Report) -> None:
    console = Console(markup=False, emoji=False, highlight=False)
    console.print(report.answer, style="bold")
    for table in report.sections:
        if isinstance(table, Table) and not table.detail:
            grid = Grid(box=box.SIMPLE_HEAD, show_header=any(table.columns), show_edge=False)
            for n, name in enumerate(table.columns):
                grid.add_column(name, justify="right" if n else "left", overflow="fold")
            for row in table.rows:
                grid.add_row(*row)
            console.print(f"\n{table.title}", style="bold")
            console.print(grid)
            if table.note:
                console.print(table.note, style="dim")
