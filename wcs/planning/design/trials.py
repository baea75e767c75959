"""Simulated runs of designs: what passes, and where passing ends."""

import asyncio
from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from wcs.planning.design.brief import Need
from wcs.planning.design.designs import Design
from wcs.site.site import StrategyName


class Trial(NamedTuple):
    design: Design
    strategy: StrategyName
    rate: float  # of all its aisles together


@dataclass(frozen=True, slots=True)
class Outcome:
    why_not: str | None  # a sentence, if work failed or the backlog grew
    store_cycle_s: float
    retrieve_cycle_s: float
    utilization: Mapping[str, float]

    @property
    def kept_up(self) -> bool:
        return self.why_not is None


Simulate = Callable[[Trial, int], Awaitable[Outcome]]  # given a trial and a seed


class Trials:
    """Makes each run once. Which runs are made never depends on the order in which they end."""

    def __init__(self, simulate: Simulate, need: Need, seeds: Sequence[int]) -> None:
        self._simulate, self._need, self._seeds = simulate, need, seeds
        self._runs: dict[tuple[Trial, int], asyncio.Future[Outcome]] = {}

    def outcomes(self) -> dict[Trial, list[Outcome]]:
        """Once every search has ended."""
        by_trial: dict[Trial, list[Outcome]] = {}
        for trial, seed in sorted(self._runs):
            by_trial.setdefault(trial, []).append(self._runs[trial, seed].result())
        return by_trial

    async def run(self, trial: Trial, seed: int) -> Outcome:
        if (trial, seed) not in self._runs:
            self._runs[trial, seed] = asyncio.ensure_future(self._simulate(trial, seed))
        return await self._runs[trial, seed]

    async def last_held(self, ladder: Sequence[Trial], guess: int) -> Trial | None:
        """On a ladder from easy to hard: one seed finds the edge, and every seed must agree."""
        held, failed = -1, len(ladder)
        rung, stride = min(max(guess, 0), failed - 1), 1
        while failed - held > 1:
            if await self._passes(ladder[rung], self._seeds[:1]):
                held, rung = rung, rung + stride
            else:
                failed, rung = rung, rung - stride
            stride *= 2
            if not held < rung < failed:
                rung = (held + failed) // 2
        for trial in reversed(ladder[: held + 1]):
            if await self._passes(trial, self._seeds):
                return trial
        return None

    async def _passes(self, trial: Trial, seeds: Sequence[int]) -> bool:
        return passed(await asyncio.gather(*(self.run(trial, s) for s in seeds)), self._need)


def passed(outcomes: Sequence[Outcome], need: Need) -> bool:
    return all(
        run.kept_up and need.quick_enough(run.store_cycle_s, run.retrieve_cycle_s)
        for run in outcomes
    )
