"""A column of dates or times, as seconds after its earliest."""

import re

from adapters.files.cells import number
from adapters.files.columns import plain
from adapters.files.dates import DATE_ORDERS, DAY_S, DateOrder, readings_of, seconds_of
from adapters.files.errors import quoted
from adapters.files.tables import Table

MAX_SECONDS = 1_000_000_000  # about 31 years

EITHER_WAY = (
    "could have the day or the month first. Add --date-order day-first or --date-order month-first."
)
DOTTED = re.compile(r"[0-9]{1,2}\. ?[0-9]{1,2}\. ?[0-9]{2}")
_PACKED = re.compile(r"((?:19|20)[0-9]{6})(?:[T ]?([0-9]{2})([0-9]{2})([0-9]{2})Z?|[.,]0)?")
SPREADSHEET_DAYS = (20_000, 80_000)  # from 1954 to 2119

Seconds = dict[str, float]  # the seconds that each distinct cell stands for


def offsets_s(table: Table, role: str, order: DateOrder | None) -> tuple[list[float | None], str]:
    """Each row's time, and in words how the column was understood."""
    cells = table.cells[role]
    distinct = [cell for cell in dict.fromkeys(cells) if cell]
    numbers = {cell: value for cell in distinct if (value := number(cell)) is not None}
    if numbers and len(numbers) == len(distinct) and not all(map(_PACKED.fullmatch, distinct)):
        unit_s, how = _unit(numbers, plain(table.headers[role]))
        reading = _from_zero({cell: value * unit_s for cell, value in numbers.items()})
    else:
        reading, how = _dates(table, role, distinct, order)
    if reading and reading[last := max(reading, key=reading.__getitem__)] > MAX_SECONDS:
        first = quoted(min(reading, key=reading.__getitem__))
        raise table.refuse(role, last, f"is over 30 years after {first}. Correct one of them.")
    return [reading.get(cell) for cell in cells], how


def _unit(numbers: Seconds, header: str) -> tuple[float, str]:
    low, high = min(numbers.values()), max(numbers.values())
    dated = "dat" in header or not all(value.is_integer() for value in numbers.values())
    in_range = SPREADSHEET_DAYS[0] <= low <= high <= SPREADSHEET_DAYS[1]
    if in_range and dated and header not in ("at", "seconds"):
        return DAY_S, "spreadsheet day numbers"
    return (0.001, "Unix milliseconds") if low > 1e11 else (1, "seconds")


def _dates(
    table: Table, role: str, distinct: list[str], order: DateOrder | None
) -> tuple[Seconds, str]:
    readings, cell = readings_of(
        distinct, (order,) if order else DATE_ORDERS, lambda x, each: seconds_of(_unpacked(x), each)
    )
    readings = {each: _from_zero(reading) for each, reading in readings.items()}
    if not readings:
        kind = f"{order} date" if order else "date in the style of those above it"
        cure = "Write it like 2026-03-02 09:14, or name another with --column orders:time=NAME."
        raise table.refuse(role, cell, f"is no {kind}. {cure}")
    (chosen, first), *others = readings.items()
    if others and first == others[0][1]:
        return first, "dates and times"
    # Nobody who writes dates with dots puts the month first.
    if others and not all(map(DOTTED.match, distinct)):
        cell = next(cell for cell in distinct if first[cell] != others[0][1][cell])
        raise table.refuse(role, cell, EITHER_WAY)
    return first, f"{chosen} dates"


def _unpacked(cell: str) -> str:
    if packed := _PACKED.fullmatch(cell):
        return f"{packed[1]} {':'.join(packed.groups('00')[1:])}"
    return cell


def _from_zero(reading: Seconds) -> Seconds:
    start = min(reading.values(), default=0)
    return {cell: round(float(value - start), 3) for cell, value in reading.items()}
