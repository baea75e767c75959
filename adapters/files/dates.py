"""One date or time of day, in any usual spelling."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import Literal, TypeVar

T = TypeVar("T")
DateOrder = Literal["day-first", "month-first"]

DATE_ORDERS: tuple[DateOrder, ...] = ("day-first", "month-first")
DAY_S = 86_400

_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_MONTHS = {
    name[:letters]: month
    for month, name in enumerate(_MONTH_NAMES.split(), 1)
    for letters in (3, 4, None)
}
_CLOCK = re.compile(
    r"(?<![0-9])([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}(?:[.,][0-9]+)?))?\s*(?:([ap])\.?m\.?)?"
    r"\s*(?:z|utc|gmt)?\s*(?:([+-])([0-9]{2}):?([0-9]{2})?)?$"
)
_FILLER = re.compile(
    r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=[0-9])(?:st|nd|rd|th|t$)|\b(?:of|at)\b"
)
_PART = re.compile(r"[0-9]+|[a-z]+")


def seconds_of(text: str, order: DateOrder) -> float:
    """Seconds since 1 January of year 1; since midnight if there is no date. Raises ValueError."""
    if len(text) > 80:
        raise ValueError(text)
    text = text.lower()
    clock = _CLOCK.search(text)
    day = text[: clock.start()].strip() if clock else text
    return (_day_number(day, order) * DAY_S if day else 0) + (_clock_s(clock) if clock else 0)


def sure_date(text: str) -> date | None:
    """The date, if the text can stand for only one."""
    days = set()
    for order in DATE_ORDERS:
        with suppress(ValueError):
            days.add(_day_number(text[:80].lower(), order))
    return date.fromordinal(days.pop()) if len(days) == 1 else None


def readings_of(
    cells: Sequence[str], orders: Iterable[DateOrder], read: Callable[[str, DateOrder], T]
) -> tuple[dict[DateOrder, dict[str, T]], str]:
    """The cells in each order that fits them all, and the furthest cell at which one failed."""
    readings, stuck_at = {}, -1
    for order in orders:
        reading: dict[str, T] = {}
        try:
            for cell in cells:
                reading[cell] = read(cell, order)
            readings[order] = reading
        except (ValueError, OverflowError):
            stuck_at = max(stuck_at, len(reading))
    return readings, cells[stuck_at] if stuck_at >= 0 else ""


def _clock_s(clock: re.Match[str]) -> float:
    hour, minute = int(clock[1]), int(clock[2])
    second = float((clock[3] or "0").replace(",", "."))
    if hour > (12 if clock[4] else 24) or minute > 59 or second >= 61:
        raise ValueError(clock[0])
    if clock[4]:
        hour = hour % 12 + (12 if clock[4] == "p" else 0)
    ahead_s = int(clock[6] or 0) * 3600 + int(clock[7] or 0) * 60
    return hour * 3600 + minute * 60 + second - (-ahead_s if clock[5] == "-" else ahead_s)


@lru_cache(maxsize=4096)
def _day_number(text: str, order: DateOrder) -> int:
    parts = _PART.findall(_FILLER.sub(" ", text))
    if len(parts) == 1 and len(parts[0]) == 8:
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        year, month, day = first, second, third
    elif first in _MONTHS or (order == "month-first" and second not in _MONTHS):
        month, day, year = first, second, third
    else:
        day, month, year = first, second, third
    if len(year) not in (2, 4) or max(len(day), 0 if month in _MONTHS else len(month)) > 2:
        raise ValueError(text)
    century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
    return date(century + int(year), _MONTHS.get(month) or int(month), int(day)).toordinal()
