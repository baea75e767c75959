"""Stage 6: how long a task waits for its shuttle (section 4.5.2)."""

from wcs.planning.aisle.cases import TASKS, Ratios, Task
from wcs.planning.aisle.queues import number_present
from wcs.planning.aisle.ratios import Fleet


def shuttle_waits_s(
    fleet: Fleet, rate_per_s: float, busy: float, ratios: Ratios
) -> dict[Task, float]:
    services, transfer = fleet.services, ratios.transfer
    times = {task: services.of(task, ratios) for task in TASKS}
    manned = fleet.shuttles / fleet.tiers
    queues = {
        task: (1 + time.spread) / 4 * busy**2 / (1 - busy) * (1 - transfer) * manned
        for task, time in times.items()
    }
    dual_s = 2 * services.mean_s(Ratios(ratios.relocation, 1.0, 0.0))
    means_s = [time.mean_s for time in times.values()]
    rest_s = busy * sum(s * s for s in means_s) / (2 * sum(means_s))
    lift_s = _transfer_wait_s(fleet, rate_per_s, busy, transfer)
    late_s = (1 - manned) * max(0.0, lift_s - fleet.shuttles / (2 * rate_per_s))
    pairs, waits = min(queues.values()), {}
    for task in TASKS:
        single_s = services.of(task, Ratios(ratios.relocation, 0.0, 0.0)).mean_s
        on_tier_s = pairs * dual_s + (queues[task] - pairs) * single_s + rest_s
        waits[task] = (1 - transfer) * (on_tier_s + late_s) + transfer * lift_s
    return waits


def _transfer_wait_s(fleet: Fleet, rate_per_s: float, busy: float, transfer: float) -> float:
    if not transfer:
        return 0.0
    empty = fleet.tiers - fleet.shuttles
    present = number_present(fleet.shuttles, busy, empty)
    asking = sum(n * chance for n, chance in enumerate(present)) + empty * (1 - sum(present))
    held = 2 * rate_per_s * transfer * fleet.transfer_s
    return max(0.0, asking - held) * held / (2 * rate_per_s * transfer)
