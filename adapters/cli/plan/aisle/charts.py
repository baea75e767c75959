"""The charts of `wcs plan aisle`, each of one aisle."""

from operator import itemgetter

from adapters.cli.plan.charts import RATE, busy_bars
from adapters.cli.plan.numbers import finite
from adapters.cli.words import per_hour
from adapters.reports.report import Chart, Series
from wcs.planning.aisle.study import Part

NAMES = {
    "shuttle": "Shuttles",
    "storage-lift": "Storage lift",
    "retrieval-lift": "Retrieval lift",
    "shuttle-lift": "Shuttle lift",
}
STEPS = 48


def busy(part: Part, limit: float) -> Chart:
    # The tallest bar comes last, clear of the limit's label.
    busy = {NAMES[k]: s for k, s in sorted(part.estimate.utilization.items(), key=itemgetter(1))}
    series = busy_bars(busy, [name for name in busy if busy[name] == max(busy.values())])
    title = f"How busy the devices of {part.model.aisle.id} are"
    note = "A shuttle is also busy while it waits for the shuttle lift, and rides it."
    note *= part.model.aisle.tier_to_tier
    return Chart(title, "stacked", "", "Time busy", series, note, ("Limit", limit), True)


def cycles(part: Part) -> Chart:
    model, here = part.model, part.estimate
    last = max(model.throughput_per_hour(0.95), 0 if here.overloaded else here.rate_per_hour)
    along = [model.at(last * n / STEPS, part.gap_cv) for n in range(1, STEPS + 1)]
    rates = [round(estimate.rate_per_hour, 3) for estimate in along]
    series = [
        Series("Retrieval", rates, [finite(e.retrieve_cycle_s, 1) for e in along]),
        Series("Store", rates, [finite(e.store_cycle_s, 1) for e in along]),
    ]
    note = "The mean time from a request to its end, with waits."
    if here.overloaded:
        note += f" At {per_hour(here.rate_per_hour)} an hour, the aisle is overloaded."
    else:
        times = [finite(here.retrieve_cycle_s, 1), finite(here.store_cycle_s, 1)]
        at = [round(here.rate_per_hour, 3)] * 2
        name = f"At {per_hour(here.rate_per_hour)} an hour"
        series.append(Series(name, at, times, chosen=True, kind="points"))
    return Chart(f"Cycle time in {model.aisle.id}", "lines", RATE, "Seconds", series, note)


def fleets(part: Part, limit: float, rate_given: bool) -> Chart:
    aisle = part.model.aisle
    counts = range(1, aisle.tiers + 1)
    tops = [round(part.model.with_shuttles(n).throughput_per_hour(limit), 1) for n in counts]
    now = tops[aisle.shuttles - 1]
    series = [
        Series("Throughput", counts, tops),
        Series("As it stands", [aisle.shuttles], [now], chosen=True, kind="points"),
    ]
    note = f"With the busiest devices {100 * limit:g}% busy."
    lifts = round(part.model.limits_per_hour(limit)["storage-lift"], 1)
    if lifts in tops and (enough := tops.index(lifts) + 1) < aisle.tiers:
        note += f" From {enough} on, the tote lifts set the limit, and more only shorten waits."
    asked = ("Rate asked for", round(part.estimate.rate_per_hour, 1)) if rate_given else None
    title = f"What more shuttles would do in {aisle.id}"
    return Chart(title, "lines", "Shuttles", "Stores an hour", series, note, asked)


def visited(part: Part) -> Chart:
    aisle, stores = part.model.aisle, part.model.visits.stores
    names = ("Front slots", "Deep slots") if aisle.depth == 2 else ("Slots",)
    series = [
        Series(name, range(1, aisle.columns + 1), (100 * chances).round(4).tolist())
        for name, chances in zip(names, stores, strict=True)
    ]
    note = "Column 1 is next to the tote lifts."
    note += " Deep slots are filled first." * (aisle.depth - 1)
    title = f"Where totes are put in {aisle.id}"
    return Chart(title, "lines", "Column", "Percent of stores", series, note)
