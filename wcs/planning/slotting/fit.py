"""Whether the SKUs fit at all, which depends only on how many take each mode."""

from bisect import bisect_left

from wcs.planning.slotting.area import Area, Feeder
from wcs.planning.unfit import Unfit


def high_counts(area: Area, skus: int) -> range:
    """The numbers of high-volume SKUs with which all fit. Raises Unfit if there is none."""
    most_high, most_low = (_most_skus(mode.feeder, skus) for mode in area.modes)
    fed = range(skus - most_low, most_high + 1)
    if fits := [k for k in fed if area.least_volume(k, skus - k) <= area.usable_volume]:
        return range(fits[0], fits[-1] + 1)
    causes = []
    if not fed:
        # The missing volume goes to the feeder of the smaller channels, to spare the picking area.
        low_is_smaller = area.low_volume.least_volume <= area.high_volume.least_volume
        name = "low_volume" if low_is_smaller else "high_volume"
        feeder = (area.low_volume if low_is_smaller else area.high_volume).feeder
        splits = range(most_high, -1, -1) if low_is_smaller else range(fed.start, skus + 1)
        roomy = (k for k in splits if area.least_volume(k, skus - k) <= area.usable_volume)
        high_skus = next(roomy, splits[-1])
        fed = range(high_skus, high_skus + 1)
        count = skus - high_skus if low_is_smaller else high_skus
        causes.append(
            f"The feeders hold the safety stock of only {most_high + most_low:,}:"
            f" {_m3(-feeder.free_volume(count))} is missing there. Raise {name}.feeder.volume"
            f" above {count * feeder.safety_stock:.10g}."
        )
    needed = min(area.least_volume(k, skus - k) for k in (fed[0], fed[-1]))
    if needed > area.usable_volume:
        causes.append(
            f"With the fewest channels, {_m3(needed - area.picking_volume)} of picking volume is"
            f" missing. Raise picking_volume to {needed:.13g}."
        )
    raise Unfit(f"{skus:,} SKUs do not fit. {' '.join(causes)} Or slot fewer SKUs.")


def _most_skus(feeder: Feeder, skus: int) -> int:
    return bisect_left(range(skus + 1), True, key=lambda count: not feeder.holds(count)) - 1


def _m3(volume: float) -> str:
    return f"{max(0.0, round(volume, 9)):,.7g} m³"
