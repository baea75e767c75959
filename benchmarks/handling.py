"""How long the controller takes over one message, at a full working rate and under a backlog.

Controller and plant run in virtual time, and every call of `Controller.handle` is timed, with all
the decisions that it sets off. The plant sends no heartbeats or `busy` states, whose cheapness
would flatter the percentiles. Under a backlog, each request that ends is replaced by another.
"""

import argparse
import gc
import time
from collections import deque
from itertools import count, cycle, islice
from pathlib import Path
from random import Random

from racks import shuttle_site
from spread import spread

from adapters.files.orders import read_orders
from adapters.files.reading import Reading
from adapters.files.sites import load_site
from device_emulators.demand.made_up import made_up
from device_emulators.demand.section import UTILIZATION
from device_emulators.demand.steady import opening_stock, steady_work
from device_emulators.demand.stock import stock_for
from device_emulators.simulation import Simulation
from wcs.protocol.devices import State
from wcs.protocol.work import NewOrder, RetrieveTask, Scheduled, StoreTask
from wcs.site.site import Site

WAITING = 10_000  # tasks, or order lines
FILL = 0.8
FULL_UTILIZATION = 0.9
CRANE = {"speed": 3, "acceleration": 0.6, "lift_speed": 1, "lift_acceleration": 0.5, "handling": 10}


def crane_site(strategy):
    """Large enough for 10,000 tasks."""
    aisle = {"id": "C1", "tiers": 20, "columns": 320, "tier_height": 1.7, "column_width": 1.16}
    tables = [aisle | {"crane": CRANE}]
    return Site.model_validate({"name": "bench", "strategy": strategy, "crane_aisles": tables})


# Each with its full rate: stores an hour, with as many retrievals.
RACKS = {
    "tier-captive": (lambda strategy: shuttle_site("16x192x16", strategy), 690),
    "tier-to-tier": (lambda strategy: shuttle_site("16x192x8", strategy), 460),
    "crane": (crane_site, 14),
}


class Timed(Simulation):
    def __init__(self, site, stock):
        self.ended = deque()
        self.samples = []  # whether a request, wall seconds, CPU seconds
        super().__init__(site, stock, seed=1, listen=self._hear)
        handle, wall, cpu = self.controller.handle, time.perf_counter, time.thread_time

        def timed(message, now_s):
            cpu_s, wall_s = cpu(), wall()
            handle(message, now_s)
            wall_s, cpu_s = wall() - wall_s, cpu() - cpu_s
            self.samples.append((not isinstance(message, State), wall_s, cpu_s))

        self.controller.handle = timed
        gc.freeze()  # as the service does

    def _hear(self, event):
        assert not event.type.endswith(".rejected"), event
        if event.type.endswith((".completed", ".failed")):
            self.ended.append(event)

    def at_rate(self, work, messages):
        for scheduled in work:
            self.run_until(scheduled.at_s)
            self.submit(scheduled.request)
            if len(self.samples) >= messages:
                break
        return self.samples

    def under_backlog(self, backlog, replacement, messages):
        for request in backlog:
            self.submit(request)
        self.samples.clear()
        gc.freeze()
        while len(self.samples) < messages:
            self.step()
            while self.ended:
                self.submit(replacement(self.ended.popleft()))
        return self.samples


def time_rack(site, rate_per_hour, waiting, messages):
    rng, ids = Random(1), count()
    stock = opening_stock(site, FILL, rng)
    timed = Timed(site, stock)
    if not waiting:
        hours = 1 + messages // (4 * rate_per_hour)
        return timed.at_rate(steady_work(stock, rate_per_hour, hours, rng), messages)
    unasked = [row.load for row in stock]

    def task(kind):
        n = next(ids)
        if kind == "store":
            return StoreTask(id=f"t{n}", load=f"N{n}")
        return RetrieveTask(id=f"t{n}", load=unasked.pop(rng.randrange(len(unasked))))

    def replacement(event):
        """A load that has left makes room for a store, and one that is stored can be asked for."""
        if event.kind == "retrieve":
            return task("store" if has_room(None) else "retrieve")
        unasked.append(event.load)
        return task("retrieve")

    has_room = timed.controller.inventory.racks[site.aisles[0].id].has_room
    backlog = [task("retrieve" if n % 5 else "store") for n in range(WAITING)]
    return timed.under_backlog(backlog, replacement, messages)


def time_orders(site, file, waiting, messages):
    made = (work for work in made_up(site, 1)[1] if isinstance(work.request, NewOrder))
    work = read_orders(file, Reading()).orders if file else list(islice(made, WAITING))
    if not waiting:
        faster = FULL_UTILIZATION / UTILIZATION
        paced = (Scheduled(item.at_s / faster, item.request) for item in work)
        return Timed(site, stock_for(site, work, 1)).at_rate(paced, messages)
    orders = (NewOrder(id=f"o{n}", lines=item.request.lines) for n, item in enumerate(cycle(work)))
    backlog, lines = [], 0
    while lines < WAITING:
        backlog.append(next(orders))
        lines += len(backlog[-1].lines)
    timed = Timed(site, stock_for(site, [Scheduled(0, order) for order in 2 * backlog], 1))
    return timed.under_backlog(backlog, lambda event: next(orders), messages)


def main():
    names = [*RACKS, "ecommerce"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", nargs="+", choices=names, default=names)
    parser.add_argument("--strategies", nargs="+", default=["published", "adaptive"])
    parser.add_argument("--messages", type=int, default=20_000, help="timed in each case")
    parser.add_argument("--orders", type=Path, help="for ecommerce, in place of made-up ones")
    options = parser.parse_args()
    print("Milliseconds. CPU time leaves out the time that other processes took.")
    heads = ("median", "p99", "max", "request p99", "CPU p99", "CPU max")
    print(f"{'site':14}{'load':16}{'strategy':10}" + "".join(f"{head:>12}" for head in heads))
    for name in options.sites:
        for waiting, load in ((False, "full rate"), (True, f"{WAITING:,} waiting")):
            for strategy in options.strategies:
                if name in RACKS:
                    site_for, rate_per_hour = RACKS[name]
                    samples = time_rack(
                        site_for(strategy), rate_per_hour, waiting, options.messages
                    )
                else:
                    site = load_site(name).with_strategy(strategy)
                    samples = time_orders(site, options.orders, waiting, options.messages)
                wall, cpu = (spread([sample[n] for sample in samples]) for n in (1, 2))
                requests = spread([wall_s for is_request, wall_s, _ in samples if is_request])
                figures = (*wall, requests.p99_ms, cpu.p99_ms, cpu.max_ms)
                row = f"{name:14}{load:16}{strategy:10}" + "".join(f"{x:12.3f}" for x in figures)
                print(row, flush=True)


if __name__ == "__main__":
    main()
