"""The answer of `wcs plan aisle` in a sentence, and how it writes its numbers."""

import math

from adapters.cli.words import per_hour
from wcs.planning.aisle.study import Part, Study


def seconds(time_s: float) -> str:
    return f"{time_s:,.1f}" if math.isfinite(time_s) else "overloaded"


def sentence(found: Study, rate_given: bool) -> str:
    busiest, rate = found.busiest, per_hour(found.rate_per_hour)
    estimate, several = busiest.estimate, len(found.parts) > 1
    who = f"The {len(found.parts)} aisles" if several else f"Aisle {busiest.model.aisle.id}"
    top, limit = per_hour(found.throughput_per_hour), f"{100 * found.max_utilization:g}%"
    busy = estimate.utilization[estimate.bottleneck]
    devices = _devices(found, busiest, estimate.bottleneck)
    if estimate.overloaded:
        return (
            f"{who} would be overloaded by {rate} stores and as many retrievals an hour: {devices}"
            f" would have to be {busy:.0%} busy. The throughput is {top}, at {limit} busy."
            f" {_cure(found)}"
        )
    part = found.limiting
    limiting = _devices(found, part, part.model.at(part.throughput_per_hour).bottleneck)
    can = f"{who} can do {top} stores and as many retrievals an hour, with {limiting} {limit} busy."
    times = (
        f"a store takes {found.cycle_s('store'):,.0f} s and a retrieval"
        f" {found.cycle_s('retrieve'):,.0f} s"
    )
    if not rate_given:
        return f"{can} At that rate, {times}."
    over = ", which is above that" * (found.rate_per_hour > found.throughput_per_hour)
    return f"{can} At {rate}{over}, {times}, with {devices} {busy:.0%} busy."


def _devices(found: Study, part: Part, kind: str) -> str:
    aisle = part.model.aisle
    name = "the tote lifts"  # which are equally busy
    if kind == "shuttle":
        name = "the shuttles" if aisle.shuttles > 1 else "the shuttle"
    elif kind == "shuttle-lift":
        name = "the shuttle lift"
    return f"{name} of {aisle.id}" if _differ(found) else name


def _differ(found: Study) -> bool:
    return len({(part.share, part.throughput_per_hour) for part in found.parts}) > 1


def _cure(found: Study) -> str:
    short = [p for p in found.parts if p.estimate.rate_per_hour > p.throughput_per_hour]
    needed = {part.model.aisle.id: _fewest_shuttles(part, found.max_utilization) for part in short}
    if not all(needed.values()):
        return "No number of shuttles reaches this rate: it takes more aisles, or faster devices."
    if _differ(found):
        (first, most), *others = needed.items()
        rest = "".join(f", {n} in {name}" for name, n in others)
        return f"The rate needs {most} shuttles in {first}{' and'.join(rest.rsplit(',', 1))}."
    each = " in each aisle" * (len(found.parts) > 1)
    return f"The rate needs {max(needed.values())} shuttles{each}."


def _fewest_shuttles(part: Part, max_utilization: float) -> int:
    """0 if none will do."""
    aisle, rate = part.model.aisle, part.estimate.rate_per_hour
    fleets = [part.model.with_shuttles(n) for n in range(aisle.shuttles + 1, aisle.tiers + 1)]
    enough = (m.aisle.shuttles for m in fleets if m.throughput_per_hour(max_utilization) >= rate)
    return next(enough, 0)
