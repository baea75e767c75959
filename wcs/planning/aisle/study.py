"""A site's shuttle aisles together. Each gets work in proportion to its slots."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from wcs.planning.aisle.cases import Task
from wcs.planning.aisle.model import MAX_UTILIZATION, AisleModel, Estimate
from wcs.planning.aisle.visits import Storage
from wcs.site.aisles import ShuttleAisle


@dataclass(frozen=True, slots=True)
class Part:
    model: AisleModel
    share: float  # of the site's work
    throughput_per_hour: float
    gap_cv: float
    estimate: Estimate


@dataclass(frozen=True, slots=True)
class Study:
    parts: Sequence[Part]
    max_utilization: float
    gap_cv: float
    rate_per_hour: float
    throughput_per_hour: float  # at which the first aisle reaches its limit

    @property
    def busiest(self) -> Part:
        return max(self.parts, key=lambda part: max(part.estimate.utilization.values()))

    @property
    def limiting(self) -> Part:
        return min(self.parts, key=lambda part: part.throughput_per_hour / part.share)

    @property
    def utilization(self) -> dict[str, float]:
        """Of each kind of device, in the aisle where it is busiest."""
        each = [part.estimate.utilization for part in self.parts]
        return {kind: max(one.get(kind, 0.0) for one in each) for of in each for kind in of}

    def cycle_s(self, task: Task) -> float:
        return sum(part.share * part.estimate.cycles[task].total_s for part in self.parts)


def study(
    aisles: Sequence[ShuttleAisle],
    fill: float,
    rate_per_hour: float | None = None,
    storage: Storage = "closest",
    max_utilization: float = MAX_UTILIZATION,
    gap_cv: float = 1.0,
) -> Study:
    """At the rate of all these aisles together, or else at their throughput."""
    slots = sum(aisle.slots for aisle in aisles)
    rated = []
    for aisle in aisles:
        model = AisleModel(aisle, fill, storage)
        rated.append((model, aisle.slots / slots, model.throughput_per_hour(max_utilization)))
    throughput = min(top / share for _, share, top in rated)
    rate = throughput if rate_per_hour is None else rate_per_hour
    parts = []
    for model, share, top in rated:
        own_cv = math.sqrt(1 + share * (gap_cv**2 - 1))  # of a random share of the tasks
        parts.append(Part(model, share, top, own_cv, model.at(share * rate, own_cv)))
    return Study(parts, max_utilization, gap_cv, rate, throughput)
