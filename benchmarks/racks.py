"""One aisle under steady random work, as in the dissertation's experiments."""

import argparse
import re
import time
from collections import deque
from dataclasses import dataclass
from random import Random
from statistics import fmean

from device_emulators.simulation import Simulation
from wcs.protocol.work import RetrieveTask, Scheduled, StoreTask
from wcs.site.site import Site
from wcs.site.stock import StockRow

EQUIPMENT = {
    "depth": 2,
    "tier_height": 0.5,
    "column_width": 0.55,
    "shuttle": {"speed": 4.0, "acceleration": 1.5, "handling": 4.0, "deep_handling": 6.0},
    "tote_lift": {"speed": 4.0, "acceleration": 6.0, "handling": 1.75, "capacity": 2},
    "shuttle_lift": {"speed": 3.0, "acceleration": 3.0, "handling": 5.0},
}
UNLIMITED_BUFFERS = 9999  # as the dissertation assumes


def shuttle_site(rack, strategy, buffer=None, aisles=1):
    """`rack` is TIERSxCOLUMNSxSHUTTLES. Only `adaptive` has to manage with four-place buffers."""
    tiers, columns, shuttles = map(int, re.split("[x@]", rack)[:3])
    buffer = buffer or (4 if strategy == "adaptive" else UNLIMITED_BUFFERS)
    shape = {"tiers": tiers, "columns": columns, "shuttles": shuttles, "buffer_capacity": buffer}
    tables = [EQUIPMENT | shape | {"id": f"A{n}"} for n in range(1, aisles + 1)]
    return Site.model_validate({"name": "bench", "strategy": strategy, "shuttle_aisles": tables})


def opening_stock(site, fill, rng):
    """Every tier equally full: its deep slots first, then front slots at random."""
    rows = []
    for aisle in site.aisles:
        lanes = [f"{c}.{side}" for c in range(1, aisle.columns + 1) for side in "LR"]
        for tier in range(1, aisle.tiers + 1):
            left = round(fill * len(lanes) * aisle.depth)
            for depth in range(aisle.depth, 0, -1):
                for lane in rng.sample(lanes, min(left, len(lanes))):
                    rows.append(StockRow(f"T{len(rows)}", f"{aisle.id}.{tier}.{lane}{depth}"))
                    left -= 1
    return rows


def steady_work(stock, rate_per_hour, hours, rng):
    """Stores and retrievals at random times, as many of each in every day.

    A retrieval asks for any tote announced over an hour before, so no policy shapes the stream.
    """
    times = []
    for day in range(0, hours, 24):
        span = min(24, hours - day)
        for stores in (True, False):
            count = round(rate_per_hour * span)
            times += [(3600 * rng.uniform(day, day + span), stores) for _ in range(count)]
    ripe, fresh = [row.load for row in stock], deque()
    for n, (at_s, stores) in enumerate(sorted(times)):
        while fresh and fresh[0][0] < at_s - 3600:
            ripe.append(fresh.popleft()[1])
        if stores:
            fresh.append((at_s, f"N{n}"))
            yield Scheduled(at_s, StoreTask(id=f"t{n}", load=f"N{n}"))
        else:
            chosen = rng.randrange(len(ripe))
            ripe[chosen], ripe[-1] = ripe[-1], ripe[chosen]
            yield Scheduled(at_s, RetrieveTask(id=f"t{n}", load=ripe.pop()))


@dataclass
class Result:
    store_s: float
    retrieve_s: float
    p95_s: float
    longest_s: float
    tasks_per_s: float


def run(site, rate_per_hour, hours=48, seed=1, fill=0.8, log=None):
    """Cycle times of the tasks that came in the second half."""
    rng, cycles = Random(seed), {"store": [], "retrieve": []}
    stock = opening_stock(site, fill, rng)
    work = list(steady_work(stock, rate_per_hour, hours, rng))

    def listen(event):
        if event.type == "task.completed" and simulation.now_s - event.cycle_s >= 1800 * hours:
            cycles[event.kind].append(event.cycle_s)

    began = time.process_time()
    simulation = Simulation(site, stock, seed=seed, listen=listen, log=log)
    for scheduled in work:
        simulation.run_until(scheduled.at_s)
        simulation.submit(scheduled.request)
    simulation.finish()
    out, speed = sorted(cycles["retrieve"]), len(work) / (time.process_time() - began)
    return Result(fmean(cycles["store"]), fmean(out), out[int(0.95 * len(out))], out[-1], speed)


def arguments(description, racks):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("racks", nargs="*", default=racks)
    parser.add_argument("--strategies", nargs="+", default=["published", "adaptive"])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--hours", type=int, default=48)
    return parser.parse_args()
