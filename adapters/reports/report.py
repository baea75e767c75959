"""What a report says, apart from how it is shown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True, slots=True)
class Series:
    name: str
    x: Sequence[float] | Sequence[str]
    y: Sequence[float | None]
    margin: Sequence[float] | None = None  # half the width of each confidence interval
    labels: Sequence[str] | None = None  # shown on hovering
    chosen: bool = False  # the one that the answer speaks of, which alone is drawn strongly
    kind: Literal["lines", "points"] | None = None  # if other than its chart's


@dataclass(frozen=True, slots=True)
class Chart:
    title: str
    kind: Literal["lines", "points", "bars", "stacked"]
    x_title: str
    y_title: str
    series: Sequence[Series]
    note: str = ""
    limit: tuple[str, float] | None = None  # a named level, such as a limit on utilisation
    percent: bool = False  # y is a share


@dataclass(frozen=True, slots=True)
class Table:
    """The first column names each row. Cells come formatted."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    detail: bool = False  # too long for a terminal, so only on the page


@dataclass(frozen=True, slots=True)
class Report:
    title: str
    answer: str  # one sentence, or two
    sections: Sequence[Chart | Table] = ()
    inputs: Mapping[str, str] = field(default_factory=dict)
    method: str = ""  # how the figures were reached, what that assumes, and whose model it is
