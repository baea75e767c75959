"""Stage 5: the dual-cycle and tier-transfer ratios, and the shuttles' utilisation (section 4.5.2).

Li seeks both ratios in small steps. Given the utilisation, each has a closed form, so one
search finds the same point exactly.
"""

from dataclasses import dataclass

from wcs.planning.aisle.cases import Ratios, Services
from wcs.planning.aisle.queues import Duration, crossing, number_present


@dataclass(frozen=True, slots=True)
class Fleet:
    """An aisle's shuttles. Rates are of stores, with as many retrievals."""

    services: Services
    tiers: int
    shuttles: int

    @property
    def transfer(self) -> Duration:
        """How long one transfer keeps the next from starting."""
        return self.services.to_lift + self.services.ride

    def ratios(self, rate_per_s: float, busy: float) -> Ratios:
        return self.ratios_with(self._transfer_ratio(rate_per_s, busy), busy)

    def ratios_with(self, transfer: float, busy: float) -> Ratios:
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
        return ratio / max(1.0, 2 * rate_per_s * ratio * self.transfer.mean_s)

    def work(self, rate_per_s: float, ratios: Ratios) -> float:
        """The share of the shuttles' time that is asked for."""
        return 2 * rate_per_s * self.services.mean_s(ratios) / self.shuttles

    def settled(self, rate_per_s: float) -> Ratios:
        """Those that keep the shuttles as busy as they suppose, or else never idle."""
        busy = crossing(lambda busy: self._excess(rate_per_s, busy), 1.0)
        return self.ratios(rate_per_s, busy)

    def rate_per_s(self, busy: float) -> float:
        quickest_s = min(time.mean_s for time in self.services.times.values() if time.mean_s)
        return crossing(lambda rate: -self._excess(rate, busy), self.shuttles / quickest_s)

    def _excess(self, rate_per_s: float, busy: float) -> float:
        return self.work(rate_per_s, self.ratios(rate_per_s, busy)) - busy
