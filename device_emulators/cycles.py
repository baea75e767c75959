"""How long work took, from its acceptance to its end."""

from array import array
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean

from wcs.protocol.events import Event

WORK = ("store", "retrieve", "order")
ENDINGS = ("completed", "failed", "rejected", "cancelled")


@dataclass(frozen=True, slots=True)
class Cycles:
    count: int
    mean_s: float
    p95_s: float
    max_s: float


def cycles_of(times_s: Iterable[float]) -> Cycles | None:
    if not (times := sorted(times_s)):
        return None
    return Cycles(len(times), fmean(times), times[int(0.95 * len(times))], times[-1])


def ending_of(event: Event) -> str | None:
    """How a task or an order has ended. A restocker's confirmation is not work that was asked."""
    topic, _, outcome = event.type.partition(".")
    ends = topic in ("task", "order") and outcome in ENDINGS and event.kind != "restock"
    return outcome if ends else None


def series() -> "defaultdict[str, array[float]]":
    return defaultdict(lambda: array("d"))
