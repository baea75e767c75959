"""Our policy beside the paper's, which is given its share and its SKUs' turnover in hindsight."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from wcs.inventory.demand import Demand
from wcs.planning.replenishment.model import Model, Outcome
from wcs.planning.replenishment.structure import Order
from wcs.policies.adaptive.decanting import per_sku
from wcs.policies.replenishment import by_need, by_share

SHARES = range(0, 101, 10)  # in percent; then these on each side of the best
NEARBY = (-8, -6, -4, -2, 2, 4, 6, 8)


class Turnover(Demand):
    """Ranks that are known beforehand."""

    def __init__(self, best_first: Sequence[str]) -> None:
        super().__init__()
        self._ranks = {sku: n / len(best_first) for n, sku in enumerate(best_first, 1)}

    def rank(self, sku: str | None) -> float | None:
        return self._ranks.get(sku or "")


def turnovers(orders: Sequence[Order]) -> list[Turnover]:
    """Over all the orders: by lines, and by units. The paper does not say which it means."""
    lines, units = Counter[str](), Counter[str]()
    for order in orders:
        lines.update(order.keys())
        units.update(order)
    return [
        Turnover(sorted(lines, key=lambda sku: (-lines[sku], -units[sku]))),
        Turnover(sorted(lines, key=lambda sku: (-units[sku], -lines[sku]))),
    ]


@dataclass(frozen=True, slots=True)
class Comparison:
    by_share: Sequence[Outcome]  # from ρ = 0 to 1, under the ranking that does better
    per_sku: Outcome

    @property
    def policies(self) -> dict[str, Outcome]:
        return {
            "on_demand": self.by_share[0],
            "full_pallets": self.by_share[-1],
            "best_share": _best(self.by_share),
            "per_sku": self.per_sku,
        }

    @property
    def saving(self) -> float:
        """The share of the best ρ's hours that our policy does without. Below 0 if it is slower."""
        rival = _best(self.by_share).hours
        return 1 - self.per_sku.hours / rival if rival else 0.0


def compare(model: Model, rankings: Sequence[Turnover]) -> Comparison:
    on_demand = model.play(by_need, known=rankings[0])
    sweeps = {
        known: [on_demand, *(model.play(by_share, percent / 100, known) for percent in SHARES[1:])]
        for known in rankings
    }
    known = min(sweeps, key=lambda known: _best(sweeps[known]).hours)
    nearby = (round(100 * _best(sweeps[known]).share) + step for step in NEARBY)
    finer = [model.play(by_share, percent / 100, known) for percent in nearby if 0 < percent < 100]
    outcomes = sorted(sweeps[known] + finer, key=lambda outcome: outcome.share)
    return Comparison(outcomes, model.play(per_sku))


def _best(outcomes: Sequence[Outcome]) -> Outcome:
    """By hours alone: a share whose waves overfill the slots is not ruled out, only reported."""
    return min(outcomes, key=lambda outcome: outcome.hours)
