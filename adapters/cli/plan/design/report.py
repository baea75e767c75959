"""What `wcs plan design` says of the formula's search."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from adapters.cli.plan.charts import RATE
from adapters.cli.plan.design.words import SHAPE, SHAPE_NOTE, in_words, money, seconds, shape
from adapters.cli.words import counted
from adapters.reports.report import Chart, Report, Series, Table
from wcs.planning.design.brief import Brief
from wcs.planning.design.designs import Design
from wcs.planning.design.study import Candidate, Study

SHOWN = 5
THIN = 0.02  # a reserve on the future rate that lies within the model's own error
PARTS = {"aisle": "Aisles", "tier": "Tiers", "tier_column": "Tier columns", "shuttle": "Shuttles"}
METHOD = (
    'The search and the queueing model are those of chapter 4 of Li, "Comprehensive Methodology for'
    " the Design Configuration and Operational Control of Shuttle-based Storage and Retrieval"
    ' Systems". Aisles are identical and share the work evenly. A rack is eligible if, with a'
    " shuttle on every tier, it takes the future rate within both limits. The formula assumes"
    " random arrivals, unlimited buffers and the simple rules of the baseline strategy."
)


def report(found: Study, file: Path) -> Report:
    sections: list[Chart | Table] = [_cheapest(found), _frontier(found)]
    sections += [_growth(found)] * found.brief.need.grows
    sections += [_busy(found), bill(found.brief, found.best.today), _screening(found)]
    sections.append(_every_rack(found))
    return Report("Shuttle aisles", _answer(found), sections, _inputs(found.brief, file), METHOD)


def _answer(found: Study) -> str:
    best, need, price = found.best, found.brief.need, found.brief.price
    text = f"The cheapest design is {in_words(best.today)}, at {money(best.today.cost(price))}."
    if need.grows:
        text += (
            f" For {need.peak_rate:,.0f} an hour, each aisle needs"
            f" {counted(best.grown.shuttles, 'shuttle')}: {money(best.grown.cost(price))} in all."
        )
    return text


def _cells(found: Study, each: Candidate) -> dict[str, str]:
    price = found.brief.price
    today = {"Shuttles": str(each.today.shuttles), "Cost": money(each.today.cost(price))}
    grown = {
        "Shuttles later": str(each.grown.shuttles),
        "Cost later": money(each.grown.cost(price)),
    }
    top = {"Top rate": f"{found.formula.throughput_per_hour(each.full):,.0f}"}
    return {SHAPE: shape(each.today)} | today | (grown if found.brief.need.grows else {}) | top


def _every_rack(found: Study) -> Table:
    rows = []
    for each in found.eligible:
        at = found.formula.at(each.today, found.brief.need.rate)
        rows.append([*_cells(found, each).values(), seconds(at.store_cycle_s, at.retrieve_cycle_s)])
    columns = [*_cells(found, found.best), "Store / retrieve today, s"]
    return Table("Every eligible rack", columns, rows, detail=True)


def _cheapest(found: Study) -> Table:
    need, price, later = found.brief.need, found.brief.price, found.best_after_growth
    shown = list(dict.fromkeys([*found.eligible[:SHOWN], later]))
    note = f"{SHAPE_NOTE} The top rate is with a shuttle on every tier."
    if less := found.best.grown.cost(price) - later.grown.cost(price):
        note += f" After growth, {shape(later.today)} is the cheapest, by {money(less)}."
    reserve = found.formula.throughput_per_hour(found.best.full) / need.peak_rate - 1
    if reserve < THIN:
        note += (
            f" The first reaches {need.peak_rate:,.0f} an hour with only {reserve:.1%} to spare,"
            " which is within the formula's error."
        )
    title = (
        f"By the formula, {len(found.eligible):,} of {len(found.evaluated):,} racks are eligible"
    )
    rows = [list(_cells(found, each).values()) for each in shown]
    return Table(f"{title}; the cheapest are", list(_cells(found, found.best)), rows, note)


def _series(found: Study, name: str, designs: Sequence[Design]) -> Series:
    rates = [round(found.formula.throughput_per_hour(design)) for design in designs]
    return Series(name, rates, _extra(found, designs), labels=_labels(found, designs))


def _extra(found: Study, designs: Sequence[Design]) -> list[float]:
    """Most of the cost is the rack's, which would hide the differences."""
    price = found.brief.price
    return [round(design.cost(price) - found.best.today.cost(price), 2) for design in designs]


def _labels(found: Study, designs: Sequence[Design]) -> list[str]:
    return [f"{in_words(design)}: {money(design.cost(found.brief.price))}" for design in designs]


def _frontier(found: Study) -> Chart:
    today, full = found.best.today, found.best.full
    added = [today.with_shuttles(n) for n in range(today.shuttles, full.shuttles + 1)]
    series = [
        _series(found, "Cheapest for each rate", found.frontier),
        replace(_series(found, "The formula's rack, with more shuttles", added), kind="points"),
        replace(_series(found, "The formula's design", [today]), chosen=True, kind="points"),
    ]
    above = f"Cost above {money(today.cost(found.brief.price))}"
    note = "The highest rate within both limits, by the formula. Point at a mark to see its design."
    return Chart("Cost against throughput", "lines", RATE, above, series, note)


def _growth(found: Study) -> Chart:
    price, least = found.brief.price, found.best_after_growth.grown.cost(found.brief.price)

    def points(name: str, candidates: Sequence[Candidate], chosen: bool = False) -> Series:
        today = [each.today for each in candidates]
        later = [round(each.grown.cost(price) - least, 2) for each in candidates]
        return Series(name, _extra(found, today), later, None, _labels(found, today), chosen)

    series = [
        points("Eligible racks", found.eligible),
        points("Cheapest today", [found.best], True),
    ]
    x_title = f"Cost today, above {money(found.best.today.cost(price))}"
    y_title = f"Cost later, above {money(least)}"
    note = "By the formula. A rack near the corner is cheap whether or not the growth comes."
    return Chart("Cost today and after growth", "points", x_title, y_title, series, note)


def _busy(found: Study) -> Chart:
    need, best = found.brief.need, found.best
    stages = {need.peak_rate: best.grown, need.rate: best.today}
    series = []
    for rate, design in sorted(stages.items()):
        busy = found.formula.at(design, rate).utilization
        names = [kind.replace("-", " ").capitalize() + "s" for kind in busy]
        name = f"{rate:,.0f} an hour, {counted(design.shuttles, 'shuttle')}"
        series.append(Series(name, names, [round(share, 3) for share in busy.values()]))
    title, limit = "How busy the formula's design is", ("Limit", need.max_utilization)
    return Chart(title, "bars", "", "Time busy", series, limit=limit, percent=True)


def bill(brief: Brief, design: Design) -> Table:
    counts = design.parts()
    rows = [
        [PARTS[part], f"{counts[part]:,}", money(each), money(counts[part] * each)]
        for part, each in brief.price
    ]
    rows.append(["Total", "", "", money(design.cost(brief.price))])
    title = f"The bill for {in_words(design)}"
    return Table(title, ["Part", "Count", "Price", "Cost"], rows, detail=True)


def _screening(found: Study) -> Table:
    rows = []
    for aisles in sorted({design.aisles for design in found.evaluated}):
        racks = [design for design in found.evaluated if design.aisles == aisles]
        eligible = sum(each.full.aisles == aisles for each in found.eligible)
        top = max(map(found.formula.throughput_per_hour, racks))
        rows.append([str(aisles), str(len(racks)), str(eligible), f"{top:,.0f}"])
    columns = ["Aisles", "Racks that hold the stock", "Eligible", "Top rate of the fastest"]
    note = f"An eligible rack has a top rate of {found.brief.need.peak_rate:,.0f} or more."
    return Table("Why not fewer aisles", columns, rows, note, detail=True)


def _inputs(brief: Brief, file: Path) -> dict[str, str]:
    need, equipment = brief.need, brief.equipment
    later = f", and {need.peak_rate:,.0f} after growth" * need.grows
    drives = {"Shuttle": equipment.shuttle, "Tote lift": equipment.tote_lift}
    return {
        "File": file.name,
        "Stock": f"{need.slots:,} slots, {need.fill:.0%} full",
        "Rate": f"{need.rate:,.0f} stores an hour with as many retrievals{later}",
        "Limits": f"{100 * need.max_utilization:g}% busy; mean cycles of {need.max_cycle_s:g} s",
        "Room for": ", ".join(f"{n:,} {key}" for key, n in brief.space),
        "Rack": f"{equipment.depth} deep, tiers of {equipment.tier_height:g} m,"
        f" columns of {equipment.column_width:g} m",
    } | {
        name: ", ".join(f"{key.replace('_', ' ')} {n:g}" for key, n in drive if n is not None)
        for name, drive in (drives | {"Shuttle lift": equipment.shuttle_lift}).items()
        if drive
    }
