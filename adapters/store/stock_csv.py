"""The stock as CSV, in which users' text stays text in a spreadsheet."""

import csv
import re
from collections.abc import Iterable
from io import StringIO

from wcs.control.records import DispenserStock
from wcs.inventory.load import Load

_SLOT = re.compile(r".+\.[0-9]+\.[0-9]+\.[LR][12]")
# What begins with a letter stays text, but for truth values and the likes of MAR-1 and SEPT2.
_CONVERTED = re.compile(
    r"(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/. ]*[0-9]",
    re.IGNORECASE,
)


def is_in_slot(load: Load) -> bool:
    return bool(_SLOT.fullmatch(load.location or ""))


def as_text(value: str | None) -> str:
    """As it is where that is safe, and otherwise as a formula that only yields the text."""
    if not value or (value[0].isalpha() and not _CONVERTED.match(value)):
        return value or ""
    return '="{}"'.format(value.replace('"', '""'))


def stock_csv(loads: Iterable[Load]) -> bytes:
    text = StringIO()
    rows = csv.writer(text)
    rows.writerow(("load", "location", "sku", "quantity", "height", "lot", "expires", "held"))
    for load in sorted(loads, key=lambda load: load.rides_on is not None):  # after their hosts
        place = (as_text(load.id), as_text(load.location))
        contents = (as_text(load.sku), load.quantity, load.height)
        state = (as_text(load.lot), as_text(load.expires), "yes" if load.held else "")
        rows.writerow((*place, *contents, *state))
    return _encoded(text)


def dispensers_csv(levels: Iterable[DispenserStock]) -> bytes:
    """A reserve that is not counted is left empty."""
    text = StringIO()
    rows = csv.writer(text)
    rows.writerow(("line", "sku", "channel", "feeder", "reserve"))
    rows.writerows(
        (as_text(x.line), as_text(x.sku), x.channel, x.feeder, x.reserve) for x in levels
    )
    return _encoded(text)


def _encoded(text: StringIO) -> bytes:
    # Without the mark, Excel takes UTF-8 for the local code page.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")
