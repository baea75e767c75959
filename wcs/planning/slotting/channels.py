"""The cheapest whole numbers of channels, once each SKU's mode is known."""

import numpy as np

from wcs.planning.slotting.allocation import Allocation, Flags, Floats, allocation
from wcs.planning.slotting.area import Area, Mode


def channels_for(mode: Mode, refills: Floats) -> Floats:
    """The whole channels that cost least, where a fluid would be restocked `refills` at a time."""
    # One more pays while the geometric mean of the refills with and without it is below that.
    size = mode.channel_volume
    counts = np.floor(mode.safety_stock / size + 0.5 + np.sqrt(0.25 + (refills / size) ** 2))
    least: Floats = np.maximum(counts, mode.least_channels)
    return least


class _Extras:
    """One mode's channels beyond each SKU's least, in order of what they save.

    A SKU's next channel saves less than its last, so the first n are the best n.
    """

    def __init__(self, mode: Mode, flows: Floats, spare_volume: float) -> None:
        size, self._least, self._skus = mode.channel_volume, mode.least_channels, len(flows)
        roots = np.sqrt(flows)
        enough = spare_volume + len(flows) * (mode.least_volume + size)
        deepest = channels_for(mode, roots * (enough / (roots.sum() or 1.0)))
        counts = deepest.astype(np.int64) - self._least
        self._owners = np.repeat(np.arange(len(flows)), counts)
        nth = np.arange(len(self._owners)) - (counts.cumsum() - counts)[self._owners]
        refill = (nth + self._least) * size - mode.safety_stock
        self._savings = mode.restock_cost * size * flows[self._owners] / (refill * (refill + size))
        self._ranked = np.sort(self._savings)[::-1][: int(spare_volume / size)]
        self.saved = np.concatenate(([0.0], self._ranked.cumsum()))  # by the first 0, 1, 2...

    def channels(self, extras: int) -> Floats:
        last = self._ranked[extras - 1] if extras else np.inf
        above = self._owners[self._savings > last]
        taken = np.concatenate((above, self._owners[self._savings == last][: extras - len(above)]))
        return np.bincount(taken, minlength=self._skus).astype(np.float64) + self._least


def best_channels(area: Area, flows: Floats, high: Flags) -> Allocation:
    """Exact: it tries every division of the spare volume between the modes. The modes must fit."""
    count = int(high.sum())
    spare = area.usable_volume - area.least_volume(count, len(flows) - count)
    large = _Extras(area.high_volume, flows[high], spare)
    small = _Extras(area.low_volume, flows[~high], spare)
    left = spare - np.arange(len(large.saved)) * area.high_volume.channel_volume
    beside = np.minimum(left / area.low_volume.channel_volume, len(small.saved) - 1).astype(int)
    extras = int(np.argmax(large.saved + small.saved[beside]))
    channels = np.empty(len(flows))
    channels[high], channels[~high] = large.channels(extras), small.channels(int(beside[extras]))
    return allocation(area, flows, high, channels)
