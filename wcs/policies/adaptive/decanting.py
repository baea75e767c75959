"""How much of each SKU to decant while its pallet is out, and which pallet the rail takes next."""

from collections.abc import Sequence
from dataclasses import dataclass
from heapq import heapify, heappop, heappush

from wcs.policies.replenishment import Outlook, RailJob, Shortfall

RESERVE = 0.08  # of the slots, kept for the next wave; or as many as this one needs, if more
HEADROOM = 0.03  # of the slots, left free even while this wave's own totes are in the rack
HORIZON = 2.0  # demand is foreseen for so many times the history that it is learnt from,
LINES_A_SLOT = 4.0  # but for no more order lines than this for each slot
PRIOR_LINES = 2.0  # a SKU's own units a line count as much as the wave's after so many
OVERSHOOT = 0.6  # of a line: how far the demand that ends a SKU's stock passes it
LEAST_GAIN = 0.01  # pallet visits that a slot must save in an empty rack,
CROWDED_GAIN = 1.2  # and more in a full one,
CROWDING = 10  # by this power of the fill
AGEING = 0.1  # seconds of empty travel that a second of waiting is worth


@dataclass(slots=True)
class _Refill:
    shortfall: Shortfall
    units: int
    most: int
    line_units: float
    foreseen_units: float

    @property
    def step(self) -> int:
        """The units that fill its last tote, or else one more."""
        per_tote = self.shortfall.packing.units_per_tote
        return min(per_tote - self.units % per_tote, self.most - self.units)

    @property
    def gain(self) -> float:
        """The pallet visits that the step would save, by the odds that demand gets so far."""
        left, foreseen = self.units - self.shortfall.units, self.foreseen_units
        lasts = left + OVERSHOOT * self.line_units
        return (foreseen / lasts - foreseen / (lasts + self.step)) * foreseen / (foreseen + left)


def per_sku(shortfalls: Sequence[Shortfall], outlook: Outlook) -> list[int]:
    """Beyond the need, each slot goes to the SKU for which it saves the most pallet visits.

    Filling a last tote costs no move. A further tote is added only while the pallet side has
    more work than the tote side, so it never lengthens the wave.
    """
    refills, slots = _foresee(shortfalls, outlook), max(outlook.slots, 1)
    needed = sum([each.totes for each in shortfalls])
    visits = outlook.pallets_queued + sum([each.pallets_out for each in shortfalls])
    slack = visits * outlook.pallet_visit_s / outlook.tote_fill_s - outlook.totes_queued - needed
    more_totes = min(slack, outlook.free_slots - needed - HEADROOM * slots)
    # Totes that hold only what is needed come free again once the wave is picked.
    spare = outlook.free_slots - max(RESERVE * slots, needed)
    best = [(-refill.gain, n) for n, refill in enumerate(refills) if refill.step]
    heapify(best)
    while best and spare >= 1:
        loss, n = heappop(best)
        if -loss < LEAST_GAIN + CROWDED_GAIN * (1 - spare / slots) ** CROWDING:
            break
        refill = refills[n]
        if refill.units % refill.shortfall.packing.units_per_tote == 0:
            if more_totes < 1:
                continue
            more_totes -= 1
        refill.units += refill.step
        spare -= 1
        if refill.step:
            heappush(best, (-refill.gain, n))
    return [refill.units for refill in refills]


def _foresee(shortfalls: Sequence[Shortfall], outlook: Outlook) -> list[_Refill]:
    """A few lines say little of their size, so it is drawn towards the wave's mean, in totes."""
    demand = outlook.demand
    horizon = min(HORIZON, LINES_A_SLOT * outlook.slots / max(demand.all_requests, 1.0))
    # A SKU that only its safety stock asks for counts as one line of one unit.
    lines = [max(demand.requests(each.sku), 1.0) for each in shortfalls]
    totes = [max(demand.units(each.sku), 1.0) / each.packing.units_per_tote for each in shortfalls]
    usual = sum([n * size for n, size in zip(lines, totes, strict=True)]) / (sum(lines) or 1.0)
    refills = []
    for each, n, size in zip(shortfalls, lines, totes, strict=True):
        line = each.packing.units_per_tote * (n * size + PRIOR_LINES * usual) / (n + PRIOR_LINES)
        refills.append(_Refill(each, each.units, each.units_out, line, horizon * n * line))
    return refills


def nearest_pallet(jobs: list[RailJob]) -> RailJob:
    return min(jobs, key=lambda job: job.reach_s - AGEING * job.waited_s)
