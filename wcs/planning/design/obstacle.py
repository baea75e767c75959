"""Why no design fits, and what would let one."""

import math
from bisect import bisect_left

from wcs.planning.design.brief import MAX_AISLES, Brief
from wcs.planning.design.designs import Design, racks
from wcs.planning.design.formula import Formula


def obstacle(brief: Brief, formula: Formula) -> str:
    """For a brief that no design meets: the key at fault, the cause, and the cures."""
    cause, cure = _cause(brief, formula)
    aisles = _fewest_aisles(brief, formula)
    return f"{cause} {cure}, or raise space.aisles to {aisles}." if aisles else f"{cause} {cure}."


def _cause(brief: Brief, formula: Formula) -> tuple[str, str]:
    need, space = brief.need, brief.space
    if not (designs := list(racks(brief))):
        most = Design(space.aisles, space.tiers, space.columns, 0).slots(brief.equipment)
        cause = f"need.slots: the building holds {most:,} slots, not {need.slots:,}."
        return cause, f"Lower it to {most:,}"
    estimates = (formula.at(design, need.peak_rate) for design in designs)
    if steady := [each for each in estimates if formula.keeps_up(each)]:
        least_s = math.ceil(min(max(e.store_cycle_s, e.retrieve_cycle_s) for e in steady))
        cause = (
            f"need.max_cycle_s: at {need.peak_rate:,.0f} an hour, the quickest design that fits"
            f" takes {least_s:,} s a task."
        )
        return cause, f"Raise it to {least_s}"
    fastest = max((d for d in designs if d.aisles == space.aisles), key=formula.throughput_per_hour)
    top = math.floor(formula.throughput_per_hour(fastest))
    if top < 1:
        return "need: no design that fits handles even one store an hour.", "Check [equipment]"
    key = "future_rate" if need.future_rate else "rate"
    limiting = formula.at(fastest, top).bottleneck.replace("-", " ")
    cause = (
        f"need.{key}: the {limiting}s hold the fastest design that fits to {top:,} stores an hour,"
        f" short of {need.peak_rate:,.0f}."
    )
    both = need.future_rate and top < need.rate
    return cause, f"Lower {'it and need.rate' if both else 'it'} to {top:,}"


def _fewest_aisles(brief: Brief, formula: Formula) -> int | None:
    """More aisles are shorter and less busy, so if some count fits, each higher one does."""

    def fits(aisles: int) -> bool:
        return any(formula.holds(d, brief.need.peak_rate) for d in roomier if d.aisles == aisles)

    space = brief.space.model_copy(update={"aisles": MAX_AISLES})
    roomier = list(racks(brief.model_copy(update={"space": space})))
    counts = range(brief.space.aisles + 1, MAX_AISLES + 1)
    return counts[bisect_left(counts, True, key=fits)] if counts and fits(MAX_AISLES) else None
