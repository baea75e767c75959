"""What a user has said about how to read files, where their content does not tell."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from adapters.files.dates import DateOrder

Kind = Literal["orders", "stock", "catalogue", "tasks", "flows", "site", "plan", "map"]


@dataclass(frozen=True, slots=True)
class Reading:
    """The flags of the same names: for every file, and in `by_kind` for one kind of file."""

    encoding: str | None = None
    sheet: str | None = None
    date_order: DateOrder | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # the header for a role
    by_kind: Mapping[str, "Reading"] = field(default_factory=dict)
    kind: Kind | None = None

    def of(self, kind: Kind) -> "Reading":
        """What holds for this kind of file."""
        own = self.by_kind.get(kind, self)
        return Reading(
            own.encoding or self.encoding,
            own.sheet or self.sheet,
            own.date_order or self.date_order,
            {**self.columns, **own.columns},
            self.by_kind,
            kind,
        )

    @property
    def own_encoding(self) -> str | None:
        """The encoding, if it was named for this kind of file alone."""
        return self.by_kind.get(self.kind or "", NO_FLAGS).encoding

    def flag(self, name: str, value: str = "NAME") -> str:
        """How to say it for this file alone, like `--sheet stock:NAME`."""
        return f"--{name} {self.kind}:{value}"


NO_FLAGS = Reading()
