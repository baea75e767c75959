"""Stage 5: the dual-cycle and tier-transfer ratios, and the shuttles' utilisation (section 4.5.2).

Li seeks both ratios in small steps. Given the utilisation, each has a closed form, so one
bisection finds the same point exactly.
"""

from dataclasses import dataclass

from wcs.planning.aisle.cases import Ratios, Services
from wcs.planning.aisle.queues import crossing, number_present


@dataclass(frozen=True, slots=True)
class Fleet:
    """An aisle's shuttles. Rates are of stores, with as many retrievals."""

    services: Services
    tiers: int
    shuttles: int

    @property
    def transfer_s(self) -> float:
        """How long one transfer keeps the next from starting."""
        return self.services.to_lift.mean_s + self.services.ride.mean_s

    def ratios(self, rate_per_s: float, busy: float) -> Ratios:
        transfer = self._transfer_ratio(rate_per_s, busy)
        in_turn = (1 - transfer) * (busy**3 - busy + 1) + transfer / 2
        return Ratios(self.services.relocation_ratio, (1 - busy) / 2 + busy * in_turn, transfer)

    def _transfer_ratio(self, rate_per_s: float, busy: float) -> float:
        """A task needs a transfer if its tier has no shuttle, and has not yet asked for one."""
        if not (empty := self.tiers - self.shuttles):
            return 0.0
        asking = number_present(self.shuttles, busy, empty)
        new_tier = sum([asking[n] * (1 - n / empty) for n in range(1, empty)])
        lift_load = 2 * rate_per_s * self.services.ride.mean_s
        ratio = 1 / (self.tiers / empty + lift_load * (1 - new_tier))
        return ratio / max(1.0, 2 * rate_per_s * ratio * self.transfer_s)

    def _work(self, rate_per_s: float, busy: float) -> float:
        mean_s = self.services.mean_s(self.ratios(rate_per_s, busy))
        return 2 * rate_per_s * mean_s / self.shuttles

    def busy(self, rate_per_s: float) -> float:
        """Above 1, the work asked of shuttles that are never idle."""
        busy = crossing(lambda busy: self._work(rate_per_s, busy) - busy, 1.0)
        return self._work(rate_per_s, busy)

    def rate_per_s(self, busy: float) -> float:
        quickest_s = min(time.mean_s for time in self.services.times.values() if time.mean_s)
        return crossing(lambda rate: busy - self._work(rate, busy), self.shuttles / quickest_s)
