"""A site of many like aisles as files, and the work that keeps it at its full rate."""

import json
from itertools import count
from random import Random

from racks import shuttle_site

from device_emulators.demand.steady import opening_stock
from wcs.protocol.work import RetrieveTask, Scheduled, StoreTask

RACK = "16x192x16"
RATE_PER_HOUR = 690  # stores in each aisle, with as many retrievals
FILL = 0.82  # which gives 100 aisles a million loads
BACKLOG = {"store": 12, "retrieve": 48}  # in each aisle
BACKLOG_S = 8.0  # spread over this long, or all aisles would move in step


def prepare(folder, aisles, strategy, seconds, waves):
    """Write site.toml and stock.csv. Returns the site, its number of loads, and the work.

    `waves` maps a time to a number of retrievals that are all asked for then.
    """
    rng, ids = Random(1), count()
    site = shuttle_site(RACK, strategy, aisles=aisles)
    stock = opening_stock(site, FILL, rng)
    write_files(folder, site, stock)

    plan = [(at_s, "retrieve", None) for at_s, size in waves.items() for _ in range(size)]
    for kind, size in BACKLOG.items():
        plan += [(rng.uniform(0, BACKLOG_S), kind, a.id) for a in site.aisles for _ in range(size)]
        steady = round(aisles * RATE_PER_HOUR * seconds / 3600)
        plan += [(rng.uniform(0, seconds), kind, None) for _ in range(steady)]
    wanted = iter(rng.sample(stock, sum(kind == "retrieve" for _, kind, _ in plan)))

    def task(kind, aisle):
        n = next(ids)
        if kind == "store":
            return StoreTask(id=f"t{n}", load=f"N{n}", aisle=aisle)
        return RetrieveTask(id=f"t{n}", load=next(wanted).load)

    plan.sort(key=lambda item: item[0])
    return site, len(stock), [Scheduled(at_s, task(kind, aisle)) for at_s, kind, aisle in plan]


def write_files(folder, site, stock):
    table = site.model_dump(exclude_unset=True)
    (folder / "site.toml").write_text("".join(f"{k} = {_toml(v)}\n" for k, v in table.items()))
    lines = (f"{row.load},{row.location}\n" for row in stock)
    (folder / "stock.csv").write_text("load,location\n" + "".join(lines))


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_toml(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value)
