"""What `wcs plan cross-aisle` says."""

import math
from pathlib import Path

from adapters.cli.plan.charts import busy_bars
from adapters.cli.words import counted, per_hour
from adapters.reports.report import Chart, Report, Series, Table
from wcs.planning.cross_aisle.model import NAMES, Design
from wcs.planning.cross_aisle.study import Study
from wcs.planning.cross_aisle.swarm import Flight

CROWDED = 0.95  # above this utilization, a little more work makes for much longer queues
METHOD = (
    'The model is that of Yang, Wu and Huo, "Research on Design of Cross-Aisles Shuttle-Based'
    ' Storage/Retrieval System Based on Improved Particle Swarm Optimization". It counts'
    " retrievals only, from random slots, each a trip out and back; totes that return to the rack"
    " take time that is not counted. Throughput is that of the slowest kind of device, never idle."
    " Waits are an approximation of our own: each device is an M/G/1 queue with room for every"
    " tote, and a lift and its station together wait as long as the worse of the two."
)


def report(found: Study, file: Path) -> Report:
    need, space = found.brief.need, found.brief.space
    sections: list[Chart | Table] = [_stages(found), _busy(found), _curve(found), _by_rate(found)]
    sections += [_bill(found), _cheapest(found)]
    if found.flight:
        sections.append(_flight(found, found.flight))
    inputs = {
        "File": file.name,
        "Need": f"{need.slots:,} slots and {per_hour(need.rate)} retrievals an hour",
        "Utilization": f"at most {100 * need.max_utilization:g}%",
        "Cycle time": f"at most {need.max_cycle_s:g} s" if need.max_cycle_s else "no limit",
        "Room for": ", ".join(f"{n:,} {key}" for key, n in space if key in space.model_fields_set),
    }
    return Report("Cross-aisle block", _answer(found), sections, inputs, METHOD)


def _answer(found: Study) -> str:
    best, model, (need, price) = found.best, found.model, (found.brief.need, found.brief.price)
    top, extra = model.throughput_per_hour(best), best.cost(price) - found.cheapest[0].cost(price)
    which = "swarm's" if found.flight else "cheapest"
    text = (
        f"The {which} design has {_words(best)}, and costs"
        f" {best.cost(price):,.2f}{f' ({extra:,.2f} above the cheapest)' if extra else ''}."
        f" Its {NAMES[model.bottleneck(best)]} limit it to {per_hour(top)} totes an hour."
    )
    if need.rate / top > CROWDED and need.max_cycle_s is None and need.max_utilization == 1:
        text += (
            f" They are {need.rate / top:.0%} busy, so queues are long: set max_utilization or"
            " max_cycle_s to leave room."
        )
    return text


def _words(design: Design) -> str:
    nouns = ("tier", "aisle", "column", "lift pair")
    *first, last = map(counted, design, nouns)
    return f"{', '.join(first)} and {last}"


def _seconds(seconds: float) -> str:
    return f"{seconds:,.1f}" if math.isfinite(seconds) else "endless"


def _stages(found: Study) -> Table:
    model, best, rate = found.model, found.best, found.brief.need.rate
    waits = model.waits_s(best, rate)
    rows = [
        [
            NAMES[kind].capitalize() + " (bottleneck)" * (kind == model.bottleneck(best)),
            f"{stage.devices:,}",
            per_hour(stage.throughput_per_hour),
            f"{stage.utilization(rate):.0%}",
            _seconds(stage.service_s),
            _seconds(waits[kind]),
        ]
        for kind, stage in model.stages(best).items()
    ]
    columns = ["Devices", "Count", "Totes an hour", "Busy", "Work, s", "Wait, s"]
    cycle_s = model.cycle_s(best, rate)
    note = (
        f"With {model.conveyor_s:.1f} s on the conveyor, the mean cycle takes {cycle_s:,.0f} s."
        if math.isfinite(cycle_s)
        else "The bottleneck is never idle, so its queue grows without end."
    )
    return Table(f"At {per_hour(rate)} retrievals an hour", columns, rows, note)


def _busy(found: Study) -> Chart:
    stages, need = found.model.stages(found.best), found.brief.need
    busy = {NAMES[kind].capitalize(): each.utilization(need.rate) for kind, each in stages.items()}
    series = busy_bars(busy, [NAMES[found.model.bottleneck(found.best)].capitalize()])
    limit = ("Limit", need.max_utilization) if need.max_utilization < 1 else None
    note = f"The dotted line is the limit, {100 * need.max_utilization:g}%." if limit else ""
    return Chart("How busy the devices are", "stacked", "", "Time busy", series, note, limit, True)


def _curve(found: Study) -> Chart:
    price, designs, best = found.brief.price, found.by_rate.values(), found.best
    rates, costs = [round(rate, 3) for rate in found.by_rate], [d.cost(price) for d in designs]
    need = [found.brief.need.rate]
    series = [
        Series("Cheapest design", rates, costs, labels=[_words(d) for d in designs]),
        Series("This design", need, [best.cost(price)], None, [_words(best)], True, "points"),
    ]
    title = "Cost against throughput"
    return Chart(title, "lines", "Retrievals an hour needed", "Cost", series, _curve_note(found))


def _curve_note(found: Study) -> str:
    note = "Slots, building and limits stay the same."
    if max(found.by_rate) < 2 * found.brief.need.rate:
        note += " At the next step up, no design fits."
    return note


def _cells(found: Study, design: Design) -> list[str]:
    return [*(f"{n:,}" for n in design), f"{design.cost(found.brief.price):,.2f}"]


def _by_rate(found: Study) -> Table:
    rows = [
        [per_hour(rate), *_cells(found, design), NAMES[found.model.bottleneck(design)]]
        for rate, design in found.by_rate.items()
    ]
    columns = ["Rate needed", "Tiers", "Aisles", "Columns", "Lifts", "Cost", "Bottleneck"]
    return Table("The cheapest design at other rates", columns, rows[1::2])


def _bill(found: Study) -> Table:
    best, price = found.best, found.brief.price
    counts = {
        "Shuttles": best.tiers * best.aisles,
        "Cross shuttles": best.tiers,
        "Lift pairs, with stations": best.lifts,
        "Slots": best.slots,
    }
    parts = zip(counts.items(), best.costs(price).values(), strict=True)
    rows = [[name, f"{count:,}", f"{cost:,.2f}"] for (name, count), cost in parts]
    rows.append(["Total", "", f"{best.cost(price):,.2f}"])
    return Table("What it costs", ["Part", "Count", "Cost"], rows, detail=True)


def _cheapest(found: Study) -> Table:
    model, rate = found.model, found.brief.need.rate
    rows = [
        [
            str(n),
            *_cells(found, d),
            per_hour(model.throughput_per_hour(d)),
            _seconds(model.cycle_s(d, rate)),
        ]
        for n, d in enumerate(found.cheapest, 1)
    ]
    columns = ["Rank", "Tiers", "Aisles", "Columns", "Lifts", "Cost", "Totes an hour", "Cycle, s"]
    return Table("The cheapest racks that meet the need", columns, rows)


def _flight(found: Study, flight: Flight) -> Chart:
    least = found.cheapest[0].cost(found.brief.price)
    extra = [None if cost is None else round(cost - least, 2) for cost in flight.costs]
    series = [Series("Best so far", range(len(extra)), extra)]
    note = f"It started from {_words(flight.start)}." if flight.start else ""
    return Chart("The swarm's progress", "lines", "Iteration", "Cost above optimum", series, note)
