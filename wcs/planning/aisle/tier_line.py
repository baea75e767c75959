"""Stage 6: the line of tiers that wait for a shuttle.

Li takes this line from an M/M/c queue with endless customers. But the customers are the tiers, and
one that is in line cannot join it again: the queue has a finite source, and is solved as such.
"""

import math
from dataclasses import dataclass

import numpy as np

from wcs.planning.aisle.cases import Ratios
from wcs.planning.aisle.queues import Duration, crossing
from wcs.planning.aisle.ratios import Fleet


@dataclass(frozen=True, slots=True)
class TierLine:
    ratios: Ratios
    busy: float  # the shuttles
    wait: Duration  # from a tier's first task until a shuttle sets off for it


def tier_line(fleet: Fleet, rate_per_s: float, first_guess: Ratios) -> TierLine:
    """The line at which the shuttles are as busy as its transfers and tasks make them."""
    staying = fleet.services.of_any(first_guess._replace(transfer=0.0))
    if fleet.shuttles == fleet.tiers or not 0 < fleet.work(rate_per_s, first_guess) < 1:
        return TierLine(first_guess, fleet.work(rate_per_s, first_guess), Duration(0.0))
    # A shuttle's stay: a transfer with its task, and the busy period that grows from it.
    first = fleet.services.of_any(first_guess._replace(transfer=1.0))
    tasks_per_s = 2 * rate_per_s / fleet.tiers
    growth = tasks_per_s * staying.square / (1 - tasks_per_s * staying.mean_s) / first.mean_s
    queue = _Queue(fleet, rate_per_s, first.spread + growth)

    def excess(with_work: float) -> float:
        line = queue.given(with_work)
        return fleet.work(rate_per_s, line.ratios) - line.busy

    return queue.given(crossing(excess, 1.0))


class _Queue:
    def __init__(self, fleet: Fleet, rate_per_s: float, stay_spread: float) -> None:
        self.fleet, self.tasks_per_s = fleet, 2 * rate_per_s
        self.steadiness = (1 + stay_spread) / 2  # Allen and Cunneen's correction to M/M/c
        self.calling = np.arange(fleet.tiers + 1)  # the states: how many tiers have work
        self.served = np.minimum(self.calling, fleet.shuttles)
        steps = (fleet.tiers - self.calling[:-1]) / self.served[1:]
        self.log_weights = np.concatenate([[0.0], np.cumsum(np.log(steps))])

    def given(self, with_work: float) -> TierLine:
        """`with_work` is the share of its time that a tier would have work, if it never waited."""
        fleet, empty = self.fleet, self.fleet.tiers - self.fleet.shuttles
        odds = max(with_work, 1e-30) / max(1 - with_work, 1e-6)
        logs = self.log_weights + self.calling * math.log(odds)
        chances = np.exp(logs - logs.max())
        chances /= chances.sum()
        served, waiting = float(chances @ self.served), chances @ (self.calling - self.served)
        # The correction goes on the odds of waiting, as no more than the empty tiers can wait.
        weighted = self.steadiness * float(waiting)
        for_shuttle = empty * weighted / (empty - float(waiting) + weighted)
        transfer = self._transfer_ratio(empty - for_shuttle)
        for_lift = max(0.0, empty - for_shuttle - fleet.tiers * transfer)
        busy = (served - for_lift) / fleet.shuttles

        # Little's law gives the means. A tier that is k-th in line waits for k shuttles to finish.
        transfers_per_s = self.tasks_per_s * transfer
        shuttle_s, lift_s = for_shuttle / transfers_per_s, for_lift / transfers_per_s
        seen = chances * (fleet.tiers - self.calling)
        place = np.maximum(self.calling - fleet.shuttles + 1, 0)
        mean, square = float(seen @ place / seen.sum()), seen @ (place * (place + 1)) / seen.sum()
        variance = (shuttle_s / mean) ** 2 * float(square) - shuttle_s**2 if mean > 1e-12 else 0.0
        wait = Duration(shuttle_s, variance) + Duration(lift_s, lift_s**2)
        return TierLine(fleet.ratios_with(transfer, min(1.0, max(0.0, busy))), busy, wait)

    def _transfer_ratio(self, tiers_left: float) -> float:
        """Of the tiers without a shuttle, some wait for the lift; a task for the rest calls one.

        With the lift an M/G/1 queue at a load ρ = kθ, and a share f of its users ahead of any one:
        tiers_left − Xθ = fρ²(1 + c²) / 2(1 − fρ), which is a quadratic in θ.
        """
        tiers, shuttles, transfer = self.fleet.tiers, self.fleet.shuttles, self.fleet.transfer
        load = self.tasks_per_s * transfer.mean_s
        others = load * (1 - 1 / min(shuttles, tiers - shuttles + 1))
        a, b = others * (tiers - load * (1 + transfer.spread) / 2), tiers + tiers_left * others
        return min(1 / load, 2 * tiers_left / (b + math.sqrt(b * b - 4 * a * tiers_left)))
