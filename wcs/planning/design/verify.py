"""The fewest shuttles that hold the rate in simulation, and how much of the saving is control's.

A limit on utilisation cannot be read off a simulation: a shuttle that parks or digs ahead is busy
without being needed, and a queue makes each trip more productive. Its purpose is a reserve, so a
design must hold the rate divided by that limit, within the limit on cycle time.
"""

import asyncio
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from wcs.planning.design.designs import Design
from wcs.planning.design.study import Study
from wcs.planning.design.trials import Outcome, Simulate, Trial, Trials
from wcs.site.site import StrategyName

HEADROOM_STEP = 0.03  # of the rate
HEADROOM_RUNGS = range(-20, 101)  # steps from the test rate
# Of the formula's shuttles. Only where a search starts.
LIKELY_SHARE: Mapping[StrategyName, float] = {"adaptive": 0.75, "baseline": 0.9}


@dataclass(frozen=True, slots=True)
class Proven:
    """A design under a strategy, as the simulator saw it."""

    design: Design
    strategy: StrategyName
    today: Outcome  # at today's rate
    rate_held: float | None  # the highest that every seed held; None if far below the need


@dataclass(frozen=True, slots=True)
class Verification:
    test_rate: float
    seeds: Sequence[int]
    formula: Proven  # the formula's choice, under the rules that it assumes
    baseline: Proven | None  # the cheapest that passed under those rules
    adaptive: Proven | None
    grown: Design | None  # the rack of `adaptive`, with the shuttles for the future rate
    outcomes: Mapping[Trial, Sequence[Outcome]]


async def verify(
    found: Study, simulate: Simulate, seeds: Sequence[int], racks: int
) -> Verification:
    """Each strategy gets the same search, over as many as `racks` of the eligible racks."""
    search = _Search(found, simulate, seeds)
    ours = asyncio.ensure_future(search.cheapest("adaptive", racks))
    theirs = asyncio.ensure_future(search.cheapest("baseline", racks))

    async def proven(cheapest: asyncio.Future[Design | None], name: StrategyName) -> Proven | None:
        design = await cheapest
        return await search.prove(design, name) if design else None

    async def after_growth() -> Design | None:
        design = await ours
        return await search.grow(design) if design and found.brief.need.grows else design

    formula, baseline, adaptive, grown = await asyncio.gather(
        search.prove(found.best.today, "baseline"),
        proven(theirs, "baseline"),
        proven(ours, "adaptive"),
        after_growth(),
    )
    outcomes = search.trials.outcomes()
    return Verification(search.test_rate, seeds, formula, baseline, adaptive, grown, outcomes)


class _Search:
    def __init__(self, found: Study, simulate: Simulate, seeds: Sequence[int]) -> None:
        self._found, self._brief, self._need = found, found.brief, found.brief.need
        self._seeds = seeds
        self.trials = Trials(simulate, self._need, seeds)
        self.test_rate = self._need.rate / self._need.max_utilization

    async def cheapest(self, strategy: StrategyName, racks: int) -> Design | None:
        """After the formula's choice, a rack is tried only with fleets that would cost less."""
        best, untried = None, [each.today for each in self._found.eligible]
        for _ in range(racks):
            if not (fleets := self._most_promising(untried, best)):
                break
            rack = next(each for each in untried if each[:3] == fleets[0][:3])
            untried.remove(rack)
            likely = fleets[0].shuttles if best else LIKELY_SHARE[strategy] * rack.shuttles
            best = await self._fewest(fleets, strategy, self.test_rate, likely) or best
        return best

    async def grow(self, design: Design) -> Design | None:
        need = self._need
        fleets = [each for each in self._fleets(design) if each.shuttles >= design.shuttles]
        likely = design.shuttles * need.peak_rate / need.rate
        return await self._fewest(fleets, "adaptive", need.peak_rate / need.max_utilization, likely)

    async def prove(self, design: Design, strategy: StrategyName) -> Proven:
        rates = (self.test_rate + n * HEADROOM_STEP * self._need.rate for n in HEADROOM_RUNGS)
        ladder = [Trial(design, strategy, rate) for rate in rates]
        today, held = await asyncio.gather(
            self.trials.run(Trial(design, strategy, self._need.rate), self._seeds[0]),
            self.trials.last_held(ladder, HEADROOM_RUNGS.index(0)),
        )
        return Proven(design, strategy, today, held.rate if held else None)

    def _fleets(self, rack: Design) -> list[Design]:
        return [rack.with_shuttles(n) for n in reversed(rack.fleets(self._brief.equipment))]

    def _most_promising(self, racks: Sequence[Design], best: Design | None) -> list[Design]:
        """The fleets of the rack that, by the formula, does most for less than `best` costs."""
        if not best:
            return self._fleets(racks[0]) if racks else []
        price, formula = self._brief.price, self._found.formula
        cheaper = ([d for d in self._fleets(r) if d.cost(price) < best.cost(price)] for r in racks)
        return max(
            filter(None, cheaper), key=lambda f: formula.sustained_per_hour(f[0]), default=[]
        )

    async def _fewest(
        self, fleets: Sequence[Design], strategy: StrategyName, rate: float, likely: float
    ) -> Design | None:
        ladder = [Trial(design, strategy, rate) for design in fleets]
        held = await self.trials.last_held(ladder, fleets[0].shuttles - round(likely))
        return held.design if held else None
