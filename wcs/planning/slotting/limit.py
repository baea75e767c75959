"""The picking volume as a limit on whole channels, which cannot fill every corner of it."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from wcs.planning.slotting.area import Area


@dataclass(frozen=True, slots=True)
class Limit:
    """Every allocation that fits takes at most `total`, if a channel counts as its mode's size."""

    sizes: tuple[float, float]
    total: float


def tightest_limit(area: Area, skus: int, most_high: int, near_channels: float) -> Limit:
    """Of several true limits, the one with least room at about that many high-volume channels.

    If a channel is as large as 3.99 cartridges, it may be truer to count it as 4.
    """
    high, low = area.modes
    large = np.arange(int(area.usable_volume / high.channel_volume) + 1)
    small = np.floor((area.usable_volume - large * high.channel_volume) / low.channel_volume + 1e-9)
    low_skus = skus - np.minimum(large // high.least_channels, most_high)
    fits = small >= low_skus * low.least_channels
    large, small = large[fits], small[fits]
    exact = high.channel_volume / low.channel_volume
    near = (float(Fraction(exact).limit_denominator(most)) for most in (1, 2, 4, 10, 100))
    totals = {ratio: float((ratio * large + small).max()) for ratio in (exact, *near) if ratio}
    ratio = min(totals, key=lambda ratio: totals[ratio] - ratio * near_channels)
    size = low.channel_volume
    return Limit((ratio * size, size), totals[ratio] * size)
