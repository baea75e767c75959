"""What reading an order file gave."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from wcs.protocol.work import NewOrder, Scheduled

NOTHING_ORDERED = "a quantity of zero or less"
NO_SKU = "no SKU"


@dataclass(frozen=True, slots=True)
class OrderFile:
    orders: list[Scheduled]  # in order of time, the first at 0 s
    lines_read: int  # skipped ones too
    lines_skipped: int
    skipped: Mapping[str, int] = field(default_factory=dict)  # how many lines, by reason
    columns: Mapping[str, str] = field(default_factory=dict)  # the header used for each role
    times: str = "seconds"  # how times were understood
    code_page: str | None = None  # if the encoding had to be guessed

    @property
    def units_ordered(self) -> int:
        orders = (each.request for each in self.orders if isinstance(each.request, NewOrder))
        return sum(line.quantity for order in orders for line in order.lines)

    def summary(self) -> str:
        """All that the reader decided by itself, for the user to check."""
        new = sum(isinstance(each.request, NewOrder) for each in self.orders)
        parts = [f"{_counted(new, 'order')} from {_counted(self.lines_read, 'line')}"]
        if cancels := len(self.orders) - new:
            parts.append(_counted(cancels, "cancel"))
        parts += [f"{count:,} skipped for {reason}" for reason, count in self.skipped.items()]
        if self.columns:
            parts.append(", ".join(f"{role} from {name!r}" for role, name in self.columns.items()))
        if self.code_page:
            parts.append(f"read as {self.code_page} (--encoding names another)")
        return "; ".join([*parts, f"times: {self.times}."])


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
