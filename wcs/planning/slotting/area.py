"""The picking area and its feeders, as a plan file gives them. Volumes are in cubic metres."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from wcs.site.table import NonNegative, Positive, Table

MAX_CHANNELS = 1_000_000
ROUNDING = 1e-12  # of a volume: 65 channels of 0.121 fit in 7.865, whatever floats say

Volume = Annotated[float, Field(ge=1e-9, le=1e7)]


class Feeder(Table):
    """Floor pallets or flow racks, which the SKUs of one mode share in any proportion."""

    volume: Volume
    safety_stock: NonNegative  # for each SKU
    restock_cost: NonNegative

    def free_volume(self, skus: int) -> float:
        return self.volume - skus * self.safety_stock

    def holds(self, skus: int) -> bool:
        return self.free_volume(skus) > self.volume * ROUNDING

    def cost(self, skus: int, root_flow: float) -> float:
        """Corollary 1. `root_flow` is the sum of the square roots of the SKUs' flows."""
        return self.restock_cost * root_flow**2 / self.free_volume(skus)


class Mode(Table):
    """A kind of dispenser."""

    channel_volume: Volume
    safety_stock: NonNegative  # for each SKU, however many channels it has
    restock_cost: Positive
    feeder: Feeder

    @property
    def least_channels(self) -> int:
        """A SKU must hold more than its safety stock."""
        return math.floor(self.safety_stock / self.channel_volume + 1e-9) + 1

    @property
    def least_volume(self) -> float:
        return self.least_channels * self.channel_volume


class Area(Table):
    picking_volume: Volume
    piece_volume: Volume | None = None
    high_volume: Mode
    low_volume: Mode

    @property
    def modes(self) -> tuple[Mode, Mode]:
        return self.high_volume, self.low_volume

    @property
    def usable_volume(self) -> float:
        return self.picking_volume * (1 + ROUNDING)

    def least_volume(self, high_skus: int, low_skus: int) -> float:
        return high_skus * self.high_volume.least_volume + low_skus * self.low_volume.least_volume

    @model_validator(mode="after")
    def _channels_can_be_counted(self) -> Self:
        most = self.picking_volume / min(mode.channel_volume for mode in self.modes)
        if most > MAX_CHANNELS:
            raise ValueError(
                f"picking_volume holds {most:,.0f} channels, above the limit of {MAX_CHANNELS:,};"
                " give it and channel_volume in cubic metres"
            )
        return self
