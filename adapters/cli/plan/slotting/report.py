"""What `wcs plan slotting` says."""

import math
from collections.abc import Callable
from pathlib import Path

import numpy as np

from adapters.cli.words import counted
from adapters.reports.report import Chart, Report, Series, Table
from wcs.planning.slotting.allocation import Allocation
from wcs.planning.slotting.line import feeder_volumes
from wcs.planning.slotting.study import Study

NAMES = {"fluid": "Fluid", "rounded": "Rounded", "best": "Best"}
METHOD = (
    'The model is that of Liu et al., "Fluid-based Slotting Optimization for Automated Order'
    ' Picking System with Multiple Dispenser Types". Demand is steady. A restock comes at the'
    " safety stock, fills all of a SKU's channels, and costs the same whatever it brings. Feeders"
    " are shared in any proportion. Costs are for the period that the flows cover. The best"
    " allocation lets any SKU take either mode; its lower bound comes from charging rent for the"
    " picking area and the feeders, and holds for all whole numbers that fit."
)
_MOST_POINTS = 400


def report(found: Study, method: str, file: Path, source: Path) -> Report:
    plan = found.methods[method]
    inputs = {
        "Area": f"{file.name}: {found.area.picking_volume:,g} m³ for picking",
        "Flows": f"{source.name}: {len(found.skus):,} SKUs, {_figure(found.flows.sum())} m³",
    }
    for name, mode in zip(("High volume", "Low volume"), found.area.modes, strict=True):
        inputs[name] = (
            f"channels of {mode.channel_volume:g} m³ at {mode.restock_cost:g} a restock,"
            f" fed from {mode.feeder.volume:,g} m³ at {mode.feeder.restock_cost:g}"
        )
    sections: list[Chart | Table] = [_methods(found), _by_split(found), _by_rank(found, plan)]
    if method != "fluid":
        sections.append(_groups(found, plan))
    sections.append(_skus(found, plan))
    return Report("Slotting the dispensers", _answer(found, method), sections, inputs, METHOD)


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def _count(channels: float) -> str:
    return f"{channels:,.{0 if float(channels).is_integer() else 2}f}"


def _answer(found: Study, method: str) -> str:
    plan, best = found.methods[method], found.best
    high, low = (
        counted(share.skus, f"{name} SKU")
        + f" in {_count(share.channels)} {unit}{'s' * (share.channels != 1)}" * bool(share.skus)
        for share, name, unit in zip(
            plan.shares, ("high-volume", "low-volume"), ("channel", "cartridge"), strict=True
        )
    )
    text = f"{high} and {low} cost {_figure(plan.cost)} to restock"
    if method != "best":
        how = f"as a fluid, with α = {found.alpha(plan):.4f}" if method == "fluid" else "as rounded"
        return f"{text}, {how}. The best whole numbers cost {_figure(best.allocation.cost)}."
    saving = 1 - plan.cost / found.rounded.cost
    if saving >= 0.0005:
        text += f", {saving:.1%} less than the rounded fluid solution"
    if best.proven:
        return f"{text}. No whole numbers that fit cost less."
    return f"{text}. That is within {math.ceil(best.gap * 1e5) / 1e5:.3%} of the least possible."


def _methods(found: Study) -> Table:
    def left(plan: Allocation) -> str:
        unused = max(0.0, found.area.picking_volume - plan.volume)
        return f"over by {over:,.4f}" if (over := found.overrun(plan)) else f"{unused:,.4f}"

    figures: dict[str, Callable[[Allocation], str]] = {
        "Cost": lambda p: _figure(p.cost) + " (no fit)" * bool(found.overrun(p)),
        "Cost at the dispensers": lambda p: _figure(sum(s.channel_cost for s in p.shares)),
        "Cost at the feeders": lambda p: _figure(sum(s.feeder_cost for s in p.shares)),
        "High-volume SKUs": lambda p: f"{p.shares[0].skus:,}",
        "Channels": lambda p: _count(p.shares[0].channels),
        "Low-volume SKUs": lambda p: f"{p.shares[1].skus:,}",
        "Cartridges": lambda p: _count(p.shares[1].channels),
        "Channels' share of the volume, α": lambda p: f"{found.alpha(p):.4f}",
        "Volume left, m³": left,
    }
    rows = [[name, *map(figure, found.methods.values())] for name, figure in figures.items()]
    note = (
        "Fluid takes fractions of channels, so it cannot be built. No whole numbers that fit cost"
        f" less than {_figure(found.best.lower_bound)}."
    )
    if found.overrun(found.rounded):
        note += " Rounded needs more volume than there is."
    return Table("The three methods", ["", *NAMES.values()], rows, note)


def _by_split(found: Study) -> Chart:
    plans = found.methods
    # Toward either end the cost soars, and would flatten the part that matters.
    ceiling = 1.25 * max(plan.cost for plan in plans.values())
    splits = [split for split, cost in found.cost_by_split.items() if cost <= ceiling]
    splits = splits[:: len(splits) // _MOST_POINTS + 1]
    series = [Series("Fluid", splits, [found.cost_by_split[split] for split in splits])]
    for name in ("rounded", "best"):
        label = NAMES[name] + " (does not fit)" * bool(found.overrun(plans[name]))
        x, y = [plans[name].shares[0].skus], [plans[name].cost]
        series.append(Series(label, x, y, chosen=name == "best", kind="points"))
    note = "The fluid method gives the high-volume mode to the fastest SKUs, as many as cost least."
    title = "Cost by number of high-volume SKUs"
    return Chart(title, "lines", "High-volume SKUs", "Cost", series, note)


def _by_rank(found: Study, plan: Allocation) -> Chart:
    ranked = np.argsort(-found.flows, kind="stable")
    ranks = np.unique(np.linspace(0, len(ranked) - 1, _MOST_POINTS).round().astype(int))
    shown, x = ranked[ranks], (ranks + 1).tolist()
    labels = [found.skus[n] for n in shown]
    series = []
    for name, each in found.methods.items():
        if each is plan or name == "fluid":
            sizes = np.where(each.high, *(mode.channel_volume for mode in found.area.modes))
            volumes = (each.channels * sizes)[shown].round(6).tolist()
            series.append(Series(NAMES[name], x, volumes, labels=labels, chosen=each is plan))
    return Chart("Picking volume of each SKU", "lines", "SKUs, fastest first", "m³", series)


def _groups(found: Study, plan: Allocation) -> Table:
    rows = []
    for name, skus in (("High volume", plan.high), ("Low volume", ~plan.high)):
        counts = np.unique(plan.channels[skus])[::-1]
        for band in np.array_split(counts, min(len(counts), 6)) if len(counts) else ():
            flows = found.flows[skus & np.isin(plan.channels, band)]
            rows.append([name, _span(band[-1], band[0]), f"{len(flows):,}"])
            rows[-1].append(_span(flows.min(), flows.max()))
    note = "SKUs with the same mode and channels. --json and --report list each one."
    return Table(
        "The allocation in brief", ["Mode", "Channels each", "SKUs", "Flow, m³"], rows, note
    )


def _span(least: float, most: float) -> str:
    return " to ".join(dict.fromkeys([_figure(least), _figure(most)]))


def _skus(found: Study, plan: Allocation) -> Table:
    feeders = feeder_volumes(found, plan)
    rows = [
        [
            found.skus[n],
            _figure(found.flows[n]),
            "High volume" if plan.high[n] else "Low volume",
            _count(plan.channels[n]),
            f"{feeders[n]:,.3f}",
        ]
        for n in np.argsort(-found.flows, kind="stable")
    ]
    columns = ["SKU", "Flow, m³", "Mode", "Channels", "Feeder, m³"]
    return Table("Every SKU", columns, rows, detail=True)
