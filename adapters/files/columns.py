"""Finding a table's header, and in it the column for each role."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from adapters.files.errors import FileError, quoted
from adapters.files.reading import Reading

_NOISE = re.compile(r"\(.{0,20}?\)|\[.{0,20}?\]|[\W_]")  # units in brackets, and punctuation


@dataclass(frozen=True, slots=True)
class Column:
    """What a reader looks for. A name from an earlier group beats any from a later one."""

    role: str
    names: tuple[str, ...]  # groups of names, apart by spaces and spelled as by `plain`
    required: bool = False
    is_key: bool = False  # it names the row, so a row of totals has nothing of its own in it

    @property
    def slug(self) -> str:
        """The role, as --column spells it."""
        return self.role.replace(" ", "-")

    def matches(self, cells: Sequence[str], plains: Sequence[str], chosen: str | None) -> list[int]:
        """`chosen` is the header that the user gave for it."""
        if chosen is not None:
            exact = [n for n, cell in enumerate(cells) if cell.strip() == chosen.strip()]
            wanted = plain(chosen)
            return exact or [n for n, name in enumerate(plains) if name and name == wanted]
        for group in self.names:
            names = group.split()
            if found := [n for n, name in enumerate(plains) if name in names]:
                return found
        return []


def plain(header: str) -> str:
    """`Order No.`, ` ORDER_NO ` and `order-no` are one name. Accents are dropped too."""
    return _NOISE.sub("", unicodedata.normalize("NFKD", header[:200].replace("#", "no")).casefold())


class Header:
    """One row, read as if it were the header."""

    def __init__(
        self, line: int, cells: Sequence[str], columns: Sequence[Column], reading: Reading
    ) -> None:
        self.line, self.cells, self.columns, self._reading = line, cells, columns, reading
        plains, chosen = [plain(cell) for cell in cells], reading.columns
        self._found = {c.role: c.matches(cells, plains, chosen.get(c.role)) for c in columns}
        # A column that the user gave one role is no candidate for another.
        if taken := {n for role in chosen for n in self._found.get(role, ())}:
            plains = ["" if n in taken else name for n, name in enumerate(plains)]
            others = (c for c in columns if c.role not in chosen)
            self._found |= {c.role: c.matches(cells, plains, None) for c in others}
        self.missing = [
            c for c in columns if (c.required or c.role in chosen) and not self._found[c.role]
        ]

    @property
    def likeness(self) -> tuple[bool, int, int]:
        """The real header has the highest."""
        return not self.missing, sum(map(bool, self._found.values())), sum(map(bool, self.cells))

    def positions(self, name: str) -> dict[str, int]:
        """Where each role's column is. Raises if one is missing, or if two could fill a role."""
        where = f"{name}, line {self.line}"
        if self.missing:
            raise FileError(f"{where}: {self._what_is_missing()}")
        for column in self.columns:
            if len(found := self._found[column.role]) > 1:
                rivals = [self.cells[n].strip() for n in found]
                by_flag = len(set(rivals)) == len(rivals)
                cure = (
                    f"Choose one with {self._flag(column)}." if by_flag else "Rename all but one."
                )
                listed = " and ".join(map(quoted, rivals[:5]))
                raise FileError(f"{where}: {listed} could each be the {column.role}. {cure}")
        return {role: found[0] for role, found in self._found.items() if found}

    def _flag(self, column: Column) -> str:
        return self._reading.flag("column", f"{column.slug}=NAME")

    def _what_is_missing(self) -> str:
        have = ", ".join(quoted(cell.strip()) for cell in self.cells[:30] if cell.strip())
        for column in self.missing:
            if (chosen := self._reading.columns.get(column.role)) is not None:
                return f"there is no column {chosen!r}. Give {self._flag(column)} one of {have}."
        roles = [column.role for column in self.missing]
        return (
            f"found no column for the {' or the '.join(roles)} among {have}."
            f" Name it with {' and '.join(map(self._flag, self.missing))},"
            f" or add a header that says {', '.join(roles)}."
        )
