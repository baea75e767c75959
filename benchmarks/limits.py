"""Time and memory grow with the work: each case at its usual size, and at ten times that.

Every run has a new process, and only the work itself is counted: CPU time, and the growth of the
peak memory, which is read from /proc, so this needs Linux. A ratio near 10 is linear.
"""

import argparse
import gc
import random
import re
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import accumulate, islice
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

from adapters.files.orders import read_orders
from adapters.files.reading import Reading
from adapters.files.sites import load_site
from device_emulators.demand.stock import fitted_to, stock_for
from device_emulators.simulation import Simulation
from wcs.policies.strategies import strategy_of, warm_up
from wcs.protocol.work import MAX_LINES, Line, NewOrder, RetrieveTask, Scheduled

SITES = ("ecommerce", "combined", "cross-aisle", "dispensers")
SKUS = 2000
LINES_PER_ORDER = 10


def write_orders(folder, lines):
    """A few SKUs sell often, and most seldom."""
    chance, path = random.Random(1), folder / "orders.csv"
    weights = list(accumulate(1 / (rank + 20) for rank in range(SKUS)))
    with path.open("w") as file:
        file.write("order,sku,quantity\n")
        for n, sku in enumerate(chance.choices(range(SKUS), cum_weights=weights, k=lines)):
            file.write(f"o{n // LINES_PER_ORDER},S{sku},{chance.randint(1, 3)}\n")
    return path


def stocked(name, orders):
    site, _ = fitted_to(load_site(name), orders)
    warm_up(strategy_of(site))
    return Simulation(site, stock_for(site, orders, 1))


def one_order(lines):
    return [Scheduled(0, NewOrder(id="o", lines=[Line(sku=s, quantity=n) for s, n in lines]))]


def submit(simulation, work, finish=True):
    for item in work:
        simulation.submit(item.request)
    if finish:
        simulation.finish()


def read(_, lines, folder):
    return partial(read_orders, write_orders(folder, lines), Reading())


def accept(name, lines, folder):
    """All at once, so the backlog is as large as the file."""
    orders = read(name, lines, folder)().orders
    return partial(submit, stocked(name, orders), orders, finish=False)


def pick(name, lines, folder):
    orders = read(name, lines, folder)().orders
    return partial(submit, stocked(name, orders), orders)


def units(name, quantity, _):
    """From totes of 24, however many that takes, or from pallets or channels."""
    orders = one_order([("S1", quantity)])
    if name == "combined":
        return partial(submit, stocked(name, orders), orders)
    site, totes = load_site(name), -(-quantity // 24)
    for line in site.dispenser_lines:
        return partial(submit, Simulation(site, []), one_order([(line.skus[-1].sku, quantity)]))
    rows = stock_for(site, one_order([("S1", 1)]), 1)
    rows = [
        row._replace(sku="S1" if n < totes else "S2", quantity=24) for n, row in enumerate(rows)
    ]
    return partial(submit, Simulation(site, rows), orders)


def long_order(name, lines, _):
    orders = one_order((f"S{n // 4}", 1) for n in range(lines))
    return partial(submit, stocked(name, orders), orders)


def chain(name, length, _):
    simulation = stocked(name, one_order([("S1", 1)]))
    loads = islice(simulation.controller.inventory.loads, length)
    tasks = [
        Scheduled(0, RetrieveTask(id=f"t{n}", load=load, after=f"t{n - 1}" if n else None))
        for n, load in enumerate(loads)
    ]
    assert len(tasks) == length, "the site holds too few loads"
    return partial(submit, simulation, tasks)


# What it sets up, the larger size, and the sites.
CASES = {
    "read": (read, 150_000, ("-",)),
    "accept": (accept, 150_000, SITES),
    "units": (units, 80_000, SITES),
    "long-order": (long_order, MAX_LINES, SITES),
    "chain": (chain, 5_000, ("ecommerce",)),
    "pick": (pick, 150_000, SITES),
}


def memory_mb(field):
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1000


def measure(case, site, size):
    with TemporaryDirectory() as folder:
        work = CASES[case][0](site, size, Path(folder))
        gc.freeze()  # as `wcs simulate` and `wcs serve` do
        Path("/proc/self/clear_refs").write_text("5")  # forget the peak so far
        before_mb, began_s = memory_mb("VmRSS"), time.process_time()
        work()
        return time.process_time() - began_s, memory_mb("VmHWM") - before_mb


def alone(*arguments):
    with ProcessPoolExecutor(1, mp_context=get_context("fork")) as process:
        return process.submit(measure, *arguments).result()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    usual = [case for case in CASES if case != "pick"]
    parser.add_argument("--cases", nargs="+", choices=CASES, default=usual, help="pick is slow")
    parser.add_argument("--sites", nargs="+", choices=SITES, default=SITES)
    parser.add_argument("--scale", type=float, default=1.0, help="of both sizes")
    options = parser.parse_args()
    warm_up(strategy_of(load_site(SITES[0])))
    print(f"{'case':11}{'site':12}{'size':>8}{'s at 1/10':>11}{'s':>8}{'ratio':>7}", end="")
    print(f"{'MB at 1/10':>12}{'MB':>7}", flush=True)
    for case in options.cases:
        size = round(CASES[case][1] * options.scale)
        for site in [site for site in CASES[case][2] if site in ("-", *options.sites)]:
            row = f"{case:11}{site:12}{size:8,}"
            try:
                (few_s, few_mb), (all_s, all_mb) = [
                    alone(case, site, n) for n in (size // 10, size)
                ]
            except ValueError as refusal:
                print(f"{row}  refused: {refusal}", flush=True)
                continue
            times = f"{few_s:11.2f}{all_s:8.2f}{all_s / few_s:7.1f}"
            print(f"{row}{times}{few_mb:12.1f}{all_mb:7.1f}", flush=True)


if __name__ == "__main__":
    main()
