"""A table's columns as ids and numbers. A column that the table lacks is all blank."""

import re
from collections.abc import Collection, Sequence

from adapters.files.errors import quoted
from adapters.files.tables import Table

MAX_ID_CHARS = 200

_CONTROL = re.compile(r"[\x00-\x1f]")
_DRESSED = re.compile(r'^(?:=".*"|[0-9]+[.,][0-9]+(?:[Ee]\+[0-9]+)?)$', re.MULTILINE)
_FAILED = frozenset({"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"})
_ZERO_FRACTION = re.compile(r"([0-9]+)[.,]0+")
_ROUNDED = re.compile(r"[0-9][.,][0-9]+[Ee]\+[0-9]+")

_NEGATIVE = re.compile(r"[-−–]\s*(.+)|(.+)-|\((.+)\)")
_DECIMAL = re.compile(r"\+?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[Ee][+-]?[0-9]{1,2})?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,'\u2019\s])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_EITHER = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")  # 1.234: a thousand and more, or about one

_FULL_WIDTH = {ord(sign) + 0xFEE0: sign for sign in "0123456789.,+-"}  # as typed in East Asia
_YES = {"yes", "y", "true", "t", "1", "1.0", "1,0", "x", "held", "hold"}
_YES |= {"ja", "wahr", "oui", "vrai"}
_NO = {"", "no", "n", "false", "f", "0", "0.0", "0,0", "-", "nein", "falsch", "non", "faux"}


def ids(table: Table, role: str) -> list[str]:
    """Ids as written, leading zeros and letter case included, less what spreadsheets add."""
    cells = table.column(role)
    joined = "".join(cells)
    has_control = not joined.isprintable() and _CONTROL.search(joined)
    if has_control or max(map(len, cells), default=0) > MAX_ID_CHARS:
        cell = next(c for c in cells if len(c) > MAX_ID_CHARS or _CONTROL.search(c))
        problem = f"is no id. Write at most {MAX_ID_CHARS} characters, with no tab or line break."
        raise table.refuse(role, cell, problem)
    if "#" in joined and (cell := next(filter(_FAILED.__contains__, cells), "")):
        raise table.refuse(role, cell, "is a formula's error. Mend it in the spreadsheet.")
    if not any(mark in joined for mark in "=.,"):
        return cells
    dressed = dict.fromkeys(_DRESSED.findall("\n".join(cells)))
    bare = {cell: cell[2:-1].replace('""', '"').strip() for cell in dressed if cell[0] == "="}
    numeric = [cell for cell in dressed if cell not in bare]
    if cell := next(filter(_ROUNDED.fullmatch, numeric), ""):
        problem = "is an id that a spreadsheet has rounded. Export the column as text."
        raise table.refuse(role, cell, problem)
    # 17850.0 is 17850, unless ids like 17850.1 show that the fraction is part of the name.
    wholes = {cell: match[1] for cell in numeric if (match := _ZERO_FRACTION.fullmatch(cell))}
    if len(wholes) == len(numeric):
        bare |= wholes
    return [bare.get(cell, cell) for cell in cells] if bare else cells


def check_distinct(table: Table, role: str, cells: Sequence[str], problem: str) -> None:
    """`problem` has a {} for the line of the first use."""
    if len(set(cells)) == len(cells):
        return
    first_rows: dict[str, int] = {}
    for row, cell in enumerate(cells):
        if (first := first_rows.setdefault(cell, row)) != row:
            raise table.error(row, role, f"{quoted(cell)} {problem.format(table.lines[first])}")


def distinct_skus(table: Table) -> list[str]:
    """Of a table that has one row for each."""
    skus = ids(table, "sku")
    if "" in skus:
        raise table.error(skus.index(""), "sku", "empty. Give every row its SKU, or remove it.")
    check_distinct(table, "sku", skus, "is also on line {}. List each SKU once.")
    return skus


def flags(table: Table, role: str) -> list[bool]:
    """Yes or no. A blank is no."""
    cells = table.column(role)
    for cell in dict.fromkeys(cells):
        if cell.casefold() not in _YES | _NO:
            raise table.refuse(role, cell, "is neither yes nor no. Write one, or leave it empty.")
    return [cell.casefold() in _YES for cell in cells]


def number(text: str) -> float | None:
    """With a decimal point or comma, and no thousands separator."""
    text = text.translate(_FULL_WIDTH)
    return float(text.replace(",", ".")) if len(text) < 40 and _DECIMAL.fullmatch(text) else None


def measures(table: Table, role: str) -> list[float | None]:
    """Lengths and the like: above zero, and too small to have a thousands separator."""
    cells = table.column(role)
    values = {cell: number(cell) for cell in dict.fromkeys(cells)}
    for cell, value in values.items():
        if cell and not value:
            raise table.refuse(role, cell, "is not a number above zero. Write it like 0.35.")
    return [values[cell] for cell in cells]


def counts(table: Table, role: str, limit: int) -> list[int | None]:
    """Whole numbers, negative ones too."""
    values: dict[str, int | None] = {"": None}
    for cell, value in numbers(table, role, whole=True).items():
        if value is None or not value.is_integer():
            raise table.refuse(role, cell, "is not a whole number. Write it like 6.")
        if value > limit:
            raise table.refuse(role, cell, f"is above the limit of {limit:,}. Check the column.")
        values[cell] = int(value)
    return [values[cell] for cell in table.column(role)]


def numbers(table: Table, role: str, *, whole: bool) -> dict[str, float | None]:
    """What each cell that is not empty stands for, with its sign and thousands separators."""
    signed = {cell: _split_sign(cell) for cell in dict.fromkeys(table.cells.get(role, ())) if cell}
    # Where fractions are usual, a whole number says nothing of what the marks in the others mean.
    telling = {digits for _, digits in signed.values() if whole or not digits.isdigit()}
    is_decimal = _meanings_of_marks(telling, table.decimal_mark)
    values: dict[str, float | None] = {}
    for cell, (sign, digits) in signed.items():
        either = _EITHER.fullmatch(digits)
        if either and either[1] not in is_decimal:
            plain = digits.replace(either[1], "")
            cure = "digits only" if whole else f"{plain} or {digits}0"
            raise table.refuse(role, cell, f"could be {plain} or a decimal. Write {cure}.")
        if (grouped := _GROUPED.fullmatch(digits)) and not (either and is_decimal[either[1]]):
            digits = digits.replace(grouped[1], "")
        value = number(digits)
        values[cell] = None if value is None else sign * value
    return values


def _split_sign(cell: str) -> tuple[int, str]:
    cell = cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell
    cell = cell.translate(_FULL_WIDTH)
    if negative := _NEGATIVE.fullmatch(cell):
        return -1, next(filter(None, negative.groups()))
    return 1, cell


def _meanings_of_marks(column: Collection[str], usual: str | None) -> dict[str, bool]:
    """Whether a point or a comma is the decimal mark, as far as the column and the file show."""
    for mark, other in (".,", ",."):
        if any(mark in c and _DECIMAL.fullmatch(c) and not _EITHER.fullmatch(c) for c in column):
            return {mark: True, other: False}
    if usual is None:
        return {}
    other = "," if usual == "." else "."
    # An export that writes 6 for six does not write 1.000 for one, and the other way round.
    if any(cell.isdigit() for cell in column):
        return {other: False}
    return {usual: True, other: False} if usual == "." else {usual: True}
