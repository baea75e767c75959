"""The search of Li's section 4.7: screen racks by the future rate, then buy shuttles for today."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from wcs.planning.design.brief import Brief
from wcs.planning.design.designs import Design, racks
from wcs.planning.design.formula import Formula
from wcs.planning.design.obstacle import obstacle
from wcs.planning.unfit import Unfit

WORTH_A_STEP = 1.005  # the gain in throughput that earns a dearer design its place on the frontier


class Candidate(NamedTuple):
    """One rack, with the shuttles for each stage of its life."""

    today: Design
    grown: Design
    full: Design


@dataclass(frozen=True, slots=True)
class Study:
    brief: Brief
    formula: Formula
    evaluated: Sequence[Design]
    eligible: Sequence[Candidate]  # the cheapest today comes first
    frontier: Sequence[Design]  # each is the cheapest that reaches its throughput

    @property
    def best(self) -> Candidate:
        return self.eligible[0]

    @property
    def best_after_growth(self) -> Candidate:
        return min(self.eligible, key=lambda each: each.grown.cost(self.brief.price))


def study(brief: Brief, on_rack: Callable[[int], None] = lambda done: None) -> Study:
    need, price, formula = brief.need, brief.price, Formula(brief)
    evaluated, eligible = list(racks(brief)), []
    for done, rack in enumerate(evaluated, 1):
        if formula.holds(rack, need.peak_rate):
            today = formula.fewest_shuttles(rack, need.rate)
            grown = formula.fewest_shuttles(rack, need.peak_rate) if need.grows else today
            eligible.append(Candidate(today, grown, rack))
        on_rack(done)
    if not eligible:
        raise Unfit(obstacle(brief, formula))
    eligible.sort(key=lambda each: (each.today.cost(price), each.grown.cost(price)))
    return Study(brief, formula, evaluated, eligible, _frontier(brief, formula, eligible))


def _frontier(brief: Brief, formula: Formula, eligible: Sequence[Candidate]) -> list[Design]:
    fleets = [
        (each.full.with_shuttles(shuttles), each.full)
        for each in eligible
        for shuttles in range(each.today.shuttles, each.full.shuttles + 1)
    ]
    frontier: list[Design] = []
    to_beat = 0.0
    for design, full in sorted(fleets, key=lambda pair: pair[0].cost(brief.price)):
        if frontier and not (
            formula.throughput_per_hour(full) >= to_beat and formula.holds(design, to_beat)
        ):
            continue
        if frontier and frontier[-1].cost(brief.price) == design.cost(brief.price):
            frontier.pop()
        frontier.append(design)
        to_beat = WORTH_A_STEP * formula.throughput_per_hour(design)
    return frontier
