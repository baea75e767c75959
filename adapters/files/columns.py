"""Finding a table's header, and in it the column for each role."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from adapters.files.errors import FileError, quoted

_NOISE = re.compile(r"\(.{0,20}?\)|\[.{0,20}?\]|[\W_]")  # units in brackets, and punctuation


@dataclass(frozen=True, slots=True)
class Column:
    """What a reader looks for. A name from an earlier group beats any from a later one."""

    role: str
    names: tuple[str, ...]  # groups of names, apart by spaces and spelled as by `plain`
    required: bool = False
    flag: str | None = None
    chosen: str | None = None  # the header that the user gave with `flag`

    def matches(self, cells: Sequence[str], plains: Sequence[str]) -> list[int]:
        if self.chosen is not None:
            exact = [n for n, cell in enumerate(cells) if cell.strip() == self.chosen.strip()]
            wanted = plain(self.chosen)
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

    def __init__(self, line: int, cells: Sequence[str], columns: Sequence[Column]) -> None:
        self.line, self.cells, self.columns = line, cells, columns
        plains = [plain(cell) for cell in cells]
        self._found = {column.role: column.matches(cells, plains) for column in columns}
        # A column that the user gave one role is no candidate for another.
        taken = {n for c in columns if c.chosen is not None for n in self._found[c.role]}
        if taken:
            plains = ["" if n in taken else name for n, name in enumerate(plains)]
            self._found |= {c.role: c.matches(cells, plains) for c in columns if c.chosen is None}
        self.missing = [
            c for c in columns if (c.required or c.chosen is not None) and not self._found[c.role]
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
                by_flag = column.flag and len(set(rivals)) == len(rivals)
                cure = f"Choose one with {column.flag}." if by_flag else "Rename all but one."
                listed = " and ".join(map(quoted, rivals[:5]))
                raise FileError(f"{where}: {listed} could each be the {column.role}. {cure}")
        return {role: found[0] for role, found in self._found.items() if found}

    def _what_is_missing(self) -> str:
        have = ", ".join(quoted(cell.strip()) for cell in self.cells[:30] if cell.strip())
        for column in self.missing:
            if column.chosen is not None:
                return f"there is no column {column.chosen!r}. Give {column.flag} one of {have}."
        roles = [column.role for column in self.missing]
        flags = [column.flag for column in self.missing if column.flag]
        cure = f"Name it with {' and '.join(flags)}, or add" if flags else "Add"
        return (
            f"found no column for the {' or the '.join(roles)} among {have}."
            f" {cure} a header that says {', '.join(roles)}."
        )
