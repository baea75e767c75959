"""A mode and a number of channels for each SKU, and what restocking them costs."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wcs.planning.slotting.area import Area, Mode

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True, slots=True)
class Share:
    """One mode's part of an allocation."""

    skus: int
    channels: float
    volume: float
    channel_cost: float
    feeder_cost: float


@dataclass(frozen=True, slots=True)
class Allocation:
    high: Flags  # whether each SKU is in a high-volume dispenser
    channels: Floats
    shares: tuple[Share, Share]  # high volume, low volume

    @property
    def cost(self) -> float:
        return sum(share.channel_cost + share.feeder_cost for share in self.shares)

    @property
    def volume(self) -> float:
        return sum(share.volume for share in self.shares)


def allocation(area: Area, flows: Floats, high: Flags, channels: Floats) -> Allocation:
    shares = (
        _share(area.high_volume, flows[high], channels[high]),
        _share(area.low_volume, flows[~high], channels[~high]),
    )
    return Allocation(high, channels, shares)


def restocks(mode: Mode, flows: Floats, channels: Floats) -> Floats:
    """Section 3.1: each restock fills a SKU's channels from its safety stock to the top."""
    refill = channels * mode.channel_volume - mode.safety_stock
    return flows / np.where(flows > 0, refill, 1.0)


def _share(mode: Mode, flows: Floats, channels: Floats) -> Share:
    count = float(channels.sum())
    return Share(
        len(flows),
        count,
        count * mode.channel_volume,
        mode.restock_cost * float(restocks(mode, flows, channels).sum()),
        mode.feeder.cost(len(flows), float(np.sqrt(flows).sum())),
    )
