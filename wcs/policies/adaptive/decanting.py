"""How much of each SKU to decant while its pallet is out, and which pallet the rail takes next."""

from collections.abc import Sequence

from wcs.policies.replenishment import Outlook, RailJob, Shortfall

RESERVE = 0.25  # of the slots, kept for the needs of later waves
AGEING = 0.1  # seconds of empty travel that a second of waiting is worth


def per_sku(shortfalls: Sequence[Shortfall], outlook: Outlook) -> list[int]:
    """Fill the last tote; then add totes, most often ordered first, while their side has slack."""
    totes = [each.packing.totes_for(each.units) for each in shortfalls]
    if outlook.free_slots - sum(totes) < RESERVE * outlook.slots / 4:
        return [each.units for each in shortfalls]
    pallets_s = (outlook.pallets_queued + len(shortfalls)) * outlook.pallet_visit_s
    slack = int(pallets_s / outlook.tote_fill_s) - outlook.totes_queued - sum(totes)
    spare = min(slack, outlook.free_slots - sum(totes) - int(RESERVE * outlook.slots))
    requests = [outlook.demand.requests(each.sku) for each in shortfalls]
    for n in sorted(range(len(shortfalls)), key=lambda n: -requests[n])[: max(spare, 0)]:
        totes[n] += 1
    return [
        min(count * each.packing.units_per_tote, each.units_out)
        for count, each in zip(totes, shortfalls, strict=True)
    ]


def nearest_pallet(jobs: list[RailJob]) -> RailJob:
    return min(jobs, key=lambda job: job.reach_s - AGEING * job.waited_s)
