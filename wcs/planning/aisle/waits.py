"""Stage 7: the waits for a lift and a shuttle, and so the cycle times (section 4.5.3)."""

import math
from dataclasses import dataclass

from wcs.planning.aisle.cases import TASKS, Ratios, Task
from wcs.planning.aisle.queues import Duration, departure_spread, kingman_wait_s
from wcs.planning.aisle.ratios import Fleet
from wcs.planning.aisle.tier_line import TierLine


@dataclass(frozen=True, slots=True)
class Cycle:
    """Where one task's time goes. Waits are endless in an overloaded aisle."""

    lift_wait_s: float
    lift_s: float
    shuttle_wait_s: float
    shuttle_s: float

    @property
    def total_s(self) -> float:
        return self.lift_wait_s + self.lift_s + self.shuttle_wait_s + self.shuttle_s


def cycles(
    fleet: Fleet, line: TierLine, ratios: Ratios, lift: Duration, rate_per_s: float, spread: float
) -> dict[Task, Cycle]:
    """`lift` is one tote's share of a tour, and `spread` that of the gaps between requests."""
    lift_busy = rate_per_s * lift.mean_s
    lifted = departure_spread(min(1.0, lift_busy), lift, spread)
    # A random share of a stream is nearly Poisson, whatever the stream was.
    at_tier: dict[Task, float] = {
        "store": 1 + (lifted - 1) / fleet.tiers,
        "retrieve": 1 + (spread - 1) / fleet.tiers,
    }
    at_lift = {"store": spread, "retrieve": at_tier["retrieve"]}
    found = {}
    for task in TASKS:
        shuttle_s = fleet.services.of(task, ratios).mean_s
        wait_s = lift_wait_s = math.inf
        if fleet.work(rate_per_s, ratios) < 1:
            wait_s = max(0.0, _on_its_tier_s(task, fleet, line, rate_per_s, at_tier) - shuttle_s)
        if lift_busy < 1:
            lift_wait_s = kingman_wait_s(lift_busy, lift, at_lift[task])
        found[task] = Cycle(lift_wait_s, lift.mean_s, wait_s, shuttle_s)
    return found


def _on_its_tier_s(
    task: Task, fleet: Fleet, line: TierLine, rate_per_s: float, spreads: dict[Task, float]
) -> float:
    """Until the shuttle is done with it. Stores and retrievals queue apart, and go by turns."""
    services, staying = fleet.services, line.ratios._replace(transfer=0.0)
    tasks_per_s, service = 2 * rate_per_s / fleet.tiers, services.of_any(staying)
    busy = tasks_per_s * service.mean_s
    times = {each: services.of(each, staying) for each in TASKS}
    queues = {t: (spreads[t] + times[t].spread) / 4 * busy**2 / (1 - busy) for t in TASKS}
    pairs = min(queues.values())
    dual_s = 2 * services.mean_s(staying._replace(dual_cycle=1.0))
    single_s = services.of(task, staying._replace(dual_cycle=0.0)).mean_s
    queue_s = pairs * dual_s + (queues[task] - pairs) * single_s + tasks_per_s * service.square / 2
    # An M/G/1 queue with a set-up: the task that calls the shuttle bears all of the delay, and
    # those that come meanwhile bear what is left of it.
    moving_s = services.mean_s(staying._replace(transfer=1.0)) - service.mean_s
    delay, transfer = line.wait + Duration(moving_s, fleet.transfer.variance), line.ratios.transfer
    unmanned_s = transfer / (1 - busy) * (delay.mean_s + tasks_per_s * delay.square / 2)
    # A task's own transfer is part of its service.
    return unmanned_s - transfer * moving_s + queue_s + services.of(task, line.ratios).mean_s
