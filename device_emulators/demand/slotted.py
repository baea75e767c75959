"""A dispenser line with a channel for every SKU of an order file, and enough in reserve."""

from collections import Counter
from collections.abc import Mapping

from wcs.site.dispensers import MAX_SKUS, MAX_WINDOWS, Channels, DispenserLine, Slotted


def fitted_line(line: DispenserLine, pieces: Mapping[str, int]) -> tuple[DispenserLine, str | None]:
    """With the rule that changed it, if one did. Raises ValueError."""
    dispensers = {each.sku: each for each in line.dispensers()}
    if lacking := sum(sku not in dispensers for sku in pieces):
        slotted = _slotted(line, pieces)
        return slotted, _rule(line, slotted, lacking)
    needed = {
        sku: beyond
        for sku, each in dispensers.items()
        if each.reserve is not None
        and (beyond := pieces.get(sku, 0) - each.capacity - each.feeder_capacity) > each.reserve
    }
    rows = tuple(
        row.model_copy(update={"reserve": needed.get(row.sku, row.reserve)}) for row in line.skus
    )
    rule = f"{line.id} has too little of {len(needed):,} SKUs, so their reserves start higher."
    return (line.model_copy(update={"skus": rows}), rule) if needed else (line, None)


def _slotted(line: DispenserLine, pieces: Mapping[str, int]) -> DispenserLine:
    if len(pieces) > MAX_SKUS:
        raise ValueError(
            f"the orders name {len(pieces):,} SKUs, and a dispenser line takes at most"
            f" {MAX_SKUS:,}. Use fewer orders, or a site with totes"
        )
    rows = _rows(line, dict(Counter(pieces).most_common()))
    slotted = line.model_copy(update={"skus": rows})
    if len(slotted.windows()) > MAX_WINDOWS:
        raise ValueError(
            f"slotted for the orders' {len(pieces):,} SKUs, {line.id} has over {MAX_WINDOWS:,}"
            " windows. Lengthen its belt.window, or use fewer orders"
        )
    return slotted


def _rows(line: DispenserLine, pieces: Mapping[str, int]) -> tuple[Slotted, ...]:
    """The planner's allocation, with pieces for volumes and the restockers' seconds for costs."""
    from wcs.planning.slotting.area import Area, Feeder, Mode  # these bring numpy
    from wcs.planning.slotting.study import study
    from wcs.planning.unfit import Unfit

    # A restock's time for each piece is left out, as no allocation changes the sum of that.
    def mode(kind: Channels, skus: float) -> Mode:
        safety = min(kind.feeder_safety_stock, kind.feeder_capacity - 1)
        feeder = Feeder.model_construct(
            volume=skus * kind.feeder_capacity,
            safety_stock=safety,
            restock_cost=line.restock_s("feeder", 0, 0.0),
        )
        return Mode.model_construct(
            channel_volume=kind.channel_capacity,
            safety_stock=kind.safety_stock,
            restock_cost=max(line.restock_s("channel", 0, 0.0), 0.1),
            feeder=feeder,
        )

    growth = max(1.0, len(pieces) / len(line.skus))
    skus = Counter(row.mode for row in line.skus)
    high = mode(line.high_volume, max(1.0, growth * skus["high_volume"]))
    low = mode(line.low_volume, max(1.0, growth * skus["low_volume"]))
    least = {"high_volume": high.least_volume, "low_volume": low.least_volume}
    room = growth * sum(max(each.capacity, least[each.mode]) for each in line.dispensers())
    area = Area.model_construct(picking_volume=room, high_volume=high, low_volume=low)
    try:
        plan = study(area, pieces).best.allocation
    except Unfit:
        raise ValueError(
            f"the orders' {len(pieces):,} SKUs cannot be slotted on {line.id}. Make a site for"
            " them with `wcs plan slotting --write-site`"
        ) from None
    return tuple(
        Slotted(
            sku=sku, mode="high_volume" if is_high else "low_volume", channels=min(int(n), 10_000)
        )
        for sku, is_high, n in zip(pieces, plan.high, plan.channels, strict=True)
    )


def _rule(was: DispenserLine, line: DispenserLine, lacking: int) -> str:
    skus = Counter(row.mode for row in line.skus)
    channels = {name: sum(row.channels for row in line.skus if row.mode == name) for name in skus}
    room = "as much room for each SKU" if len(line.skus) > len(was.skus) else "the same room"
    return (
        f"{was.id} has no dispenser for {lacking:,} of the orders' {len(line.skus):,} SKUs, so for"
        f" this run it is slotted for the file, with {room}"
        f" and the fewest seconds of restocking: {skus['high_volume']:,} SKUs in"
        f" {channels.get('high_volume', 0):,} channels and {skus['low_volume']:,} in"
        f" {channels.get('low_volume', 0):,} cartridges, along {len(line.windows()):,} windows"
        f" (it had {len(was.windows()):,}). The belt's speed and the restockers stay, and reserves"
        " are not counted. `wcs plan slotting --write-site` makes a site to keep."
    )
