"""Why no design fits, and what would let one."""

import math
from bisect import bisect_left

from wcs.planning.cross_aisle.brief import LARGEST, Brief
from wcs.planning.cross_aisle.exact import racks
from wcs.planning.cross_aisle.model import NAMES, Model


def obstacle(brief: Brief) -> str:
    """For a brief that no design meets: the key at fault, the cause, and each single cure."""
    model = Model(brief.equipment, LARGEST)
    cause, cure = _cause(model, brief)
    room = {key: _least_room(model, brief, key) for key in ("tiers", "aisles", "columns", "lifts")}
    more = " or ".join(f"space.{key} to {least:,}" for key, least in room.items() if least)
    return f"{cause} {cure}, or raise {more}." if more else f"{cause} {cure}."


def _cause(model: Model, brief: Brief) -> tuple[str, str]:
    need, space = brief.need, brief.space
    if not (designs := list(racks(brief))):
        most = 2 * space.tiers * space.aisles * space.columns
        cause = f"need.slots: the building holds {most:,} slots, not {need.slots:,}."
        return cause, f"Lower it to {most:,}"
    fastest = max(designs, key=model.throughput_per_hour)
    top, limiting = model.throughput_per_hour(fastest), NAMES[model.bottleneck(fastest)]
    if not model.keeps_up(fastest, need.model_copy(update={"max_utilization": 1.0})):
        cause = (
            f"need.rate: the {limiting} hold the fastest design that fits to"
            f" {math.floor(top):,} totes an hour, short of {need.rate:,g}."
        )
        return cause, f"Lower it to {math.floor(top * need.max_utilization):,}"
    if not model.keeps_up(fastest, need):
        busy = math.ceil(1000 * need.rate / top) / 1000
        cause = f"need.max_utilization: the {limiting} of the fastest design are {busy:.1%} busy."
        return cause, f"Raise it to {min(busy, 1):g}"
    least_s = min(model.cycle_s(d, need.rate) for d in designs if model.keeps_up(d, need))
    if math.isinf(least_s):
        cause = f"need.max_cycle_s: the {limiting} are never idle, so queues grow without end."
        return cause, "Lower need.rate"
    least_s = math.ceil(10 * least_s) / 10
    cause = f"need.max_cycle_s: the quickest design that fits takes {least_s:,.1f} s a tote."
    return cause, f"Raise it to {least_s:.1f}"


def _least_room(model: Model, brief: Brief, key: str) -> int | None:
    """The lowest value of one limit on space at which a design fits, if there is any."""

    def fits(limit: int) -> bool:
        roomier = brief.model_copy(update={"space": brief.space.model_copy(update={key: limit})})
        return any(model.meets(design, brief.need) for design in racks(roomier))

    limits = range(getattr(brief.space, key) + 1, getattr(LARGEST, key) + 1)
    return limits[bisect_left(limits, True, key=fits)] if limits and fits(limits[-1]) else None
