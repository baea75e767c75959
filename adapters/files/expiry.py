"""Expiry and due dates, in any usual spelling, as ISO 8601."""

import re
from calendar import monthrange
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta

from adapters.files.cells import ids
from adapters.files.dates import DATE_ORDERS, DateOrder, readings_of, seconds_of
from adapters.files.tables import Table
from adapters.files.times import DOTTED, EITHER_WAY, SPREADSHEET_DAYS

_SPREADSHEET_EPOCH = date(1899, 12, 30)
_MONTH = re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})|([0-9]{1,2})[-/.]([0-9]{4})")


def expiry_dates(table: Table, role: str, order: DateOrder | None) -> list[str | None]:
    """`order` settles a column that can be read both ways."""
    cells = ids(table, role)
    distinct = [cell for cell in dict.fromkeys(cells) if cell]
    readings, stuck_at = readings_of(distinct, DATE_ORDERS, _iso)
    if not readings:
        problem = "is no date in the style of those above it. Write it like 2027-03-31."
        raise table.refuse(role, table.cells[role][cells.index(stuck_at)], problem)
    reading, *others = [readings[order]] if order in readings else readings.values()
    for other in others:
        # Nobody who writes dates with dots puts the month first.
        if cell := next(
            (c for c in distinct if reading[c] != other[c] and not DOTTED.match(c)), ""
        ):
            raise table.refuse(role, table.cells[role][cells.index(cell)], EITHER_WAY)
    return [reading.get(cell) for cell in cells]


def iso_readings(text: str, order: DateOrder | None) -> list[str]:
    """What a date that stands alone could mean: nothing, one date, or two."""
    found = {each: iso[text] for each, iso in readings_of([text], DATE_ORDERS, _iso)[0].items()}
    usual = order or ("day-first" if DOTTED.match(text) else None)
    return [found[usual]] if usual in found else sorted(set(found.values()))


def _iso(cell: str, order: DateOrder) -> str:
    """Midnight with no zone is how a spreadsheet writes a date. Raises ValueError."""
    if cell.isdecimal() and SPREADSHEET_DAYS[0] <= int(cell) <= SPREADSHEET_DAYS[1]:
        return (_SPREADSHEET_EPOCH + timedelta(int(cell))).isoformat()
    if named := _MONTH.fullmatch(cell):  # good until that month ends
        year, month = int(named[1] or named[4]), int(named[2] or named[3])
        return date(year, month, monthrange(year, month)[1]).isoformat()
    with suppress(ValueError):
        if (time := datetime.fromisoformat(cell)).tzinfo:
            return time.isoformat()
    # A time with no date comes out before the calendar's first day, and so overflows.
    time = datetime.min.replace(tzinfo=UTC) + timedelta(-1, seconds_of(cell, order))
    return time.isoformat().removesuffix("T00:00:00+00:00")
