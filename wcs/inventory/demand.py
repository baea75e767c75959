"""Popularity and affinity of SKUs, learnt from requests as they come."""

import math
from collections import Counter, OrderedDict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from operator import attrgetter

MEMORY_LINES = 50_000  # a request counts 1/e as much once this many more have come
FORGOTTEN_LINES = 20 * MEMORY_LINES  # a SKU that none of so many lines asked for is dropped
LEARNT_SKUS = 2_000  # of one order: a longer one moves stock, and says little of demand
PARTNERS = 6  # kept for each SKU
NEIGHBOURS = 4  # lines on each side that count as partners, so a long order costs no more a line
_GRADES = 4  # ranks are told apart to a factor of e^(1/4) in demand


@dataclass(slots=True, eq=False)
class SkuDemand:
    id: str
    # The logarithm of a sum in which later requests weigh more, so that nothing needs ageing.
    log_weight: float
    seen: int  # how many lines had come, for any SKU, when this one was last asked for
    partners: dict[str, int] = field(default_factory=dict)
    units: float = 0.0  # that an order line asks for, on average; 0 if it was never ordered


class Demand:
    def __init__(self, records: Iterable[SkuDemand] = ()) -> None:
        # The one that was last asked for longest ago is first.
        self.skus = OrderedDict((r.id, r) for r in sorted(records, key=attrgetter("seen")))
        self.lines = max((record.seen for record in self.skus.values()), default=0)
        self._grades = Counter(_grade(record) for record in self.skus.values())

    def observe(self, skus: Sequence[str]) -> list[SkuDemand]:
        """Learn from the distinct SKUs of one request. Returns the records that changed."""
        records = [self._count(sku) for sku in skus]
        if len(skus) > 1:
            for n, record in enumerate(records):
                for other in skus[max(0, n - NEIGHBOURS) : n + 1 + NEIGHBOURS]:
                    if other != record.id:
                        _befriend(record.partners, other)
        return records

    def observe_order(self, units: Mapping[str, int]) -> list[SkuDemand]:
        records = self.observe(list(islice(units, LEARNT_SKUS)))
        for record in records:
            lines = self.requests(record.id) if record.units else 1.0
            record.units += (units[record.id] - record.units) / max(lines, 1.0)
        return records

    def forget_faded(self) -> list[SkuDemand]:
        """Returns the records that are dropped."""
        faded, skus = [], self.skus
        while skus and next(iter(skus.values())).seen + FORGOTTEN_LINES <= self.lines:
            faded.append(record := skus.popitem(last=False)[1])
            self._ungrade(record)
        return faded

    def requests(self, sku: str) -> float:
        """How often it has been asked for, with the older requests fading."""
        record = self.skus.get(sku)
        return math.exp(record.log_weight - self.lines / MEMORY_LINES) if record else 0.0

    @property
    def all_requests(self) -> float:
        """The sum of `requests` over every SKU."""
        return MEMORY_LINES * -math.expm1(-self.lines / MEMORY_LINES)

    def units(self, sku: str) -> float:
        """That an order line asks for, on average; 0 if it was never ordered."""
        record = self.skus.get(sku)
        return record.units if record else 0.0

    def _count(self, sku: str) -> SkuDemand:
        self.lines += 1
        weight = self.lines / MEMORY_LINES
        if record := self.skus.get(sku):
            self._ungrade(record)
            self.skus.move_to_end(sku)
            record.log_weight = weight + math.log1p(math.exp(record.log_weight - weight))
            record.seen = self.lines
        else:
            record = self.skus[sku] = SkuDemand(sku, weight, self.lines)
        self._grades[_grade(record)] += 1
        return record

    def _ungrade(self, record: SkuDemand) -> None:
        self._grades[grade := _grade(record)] -= 1
        if not self._grades[grade]:
            del self._grades[grade]

    def rank(self, sku: str | None) -> float | None:
        """Near 0 for the most wanted SKU and 1 for the least. None if there is nothing to go by."""
        if sku is None or not self.skus:
            return None
        if (record := self.skus.get(sku)) is None:
            return 1.0
        own = _grade(record)
        above = sum(count for grade, count in self._grades.items() if grade > own)
        return (above + self._grades[own] / 2) / len(self.skus)

    def popularity(self, sku: str | None) -> float:
        """How often it is asked for, where the average SKU, or one not known, has 1."""
        if sku is None or not self.skus:
            return 1.0
        mean = self.all_requests / len(self.skus)
        return (self.requests(sku) + 1) / (mean + 1)

    def partners(self, sku: str | None) -> list[str]:
        """The SKUs that have been ordered with this one more than once."""
        record = self.skus.get(sku) if sku else None
        return [other for other, n in record.partners.items() if n > 1] if record else []


def _grade(record: SkuDemand) -> int:
    return int(record.log_weight * _GRADES)


def _befriend(partners: dict[str, int], other: str) -> None:
    """Keep the frequent partners in bounded room, as Misra and Gries count heavy hitters."""
    if other in partners or len(partners) < PARTNERS:
        partners[other] = partners.get(other, 0) + 1
        return
    for name in list(partners):
        partners[name] -= 1
        if not partners[name]:
            del partners[name]
