"""An allocation as a dispenser line, whose capacities are in pieces."""

import math
from typing import Any

import numpy as np

from wcs.planning.slotting.allocation import Allocation, Floats
from wcs.planning.slotting.area import Mode
from wcs.planning.slotting.study import Study
from wcs.planning.unfit import Unfit
from wcs.site.dispensers import DEFAULTS, MAX_WINDOWS, Belt


def feeder_volumes(found: Study, plan: Allocation) -> Floats:
    """Theorem 1: beyond safety stock, a feeder is shared by the roots of the flows."""
    volumes = np.empty(len(found.flows))
    for mode, skus in zip(found.area.modes, (plan.high, ~plan.high), strict=True):
        roots = np.sqrt(found.flows[skus])
        shared = mode.feeder.free_volume(len(roots)) * roots / (roots.sum() or 1.0)
        volumes[skus] = mode.feeder.safety_stock + shared
    return volumes


def line_table(found: Study, plan: Allocation, piece_volume: float) -> dict[str, Any]:
    """A `[[dispenser_lines]]` table, with the fastest SKUs first. Raises Unfit."""
    feeders = np.maximum(np.floor(feeder_volumes(found, plan) / piece_volume + 1e-9), 1)
    rows = [
        {
            "sku": found.skus[n],
            "mode": "high_volume" if plan.high[n] else "low_volume",
            "channels": int(plan.channels[n]),
            "feeder_capacity": int(feeders[n]),
        }
        for n in np.argsort(-found.flows, kind="stable")
    ]
    table: dict[str, Any] = {"id": "L1", "skus": rows}
    length_m = 0.0
    modes = zip(DEFAULTS, found.area.modes, (plan.high, ~plan.high), strict=True)
    for name, mode, skus in modes:
        if skus.any():
            table[name] = _in_pieces(name, mode, piece_volume, int(feeders[skus].min()))
            length_m += DEFAULTS[name].width * plan.channels[skus].sum()
    if (window := math.ceil(length_m / (MAX_WINDOWS - 3))) > Belt().window:
        table["belt"] = {"window": window}
    return table


def _in_pieces(name: str, mode: Mode, piece_volume: float, least_feeder: int) -> dict[str, int]:
    if not (capacity := math.floor(mode.channel_volume / piece_volume + 1e-9)):
        raise Unfit(f"a piece is larger than {name}.channel_volume. Check piece_volume.")
    safety, feeder_safety = (
        round(each.safety_stock / piece_volume) for each in (mode, mode.feeder)
    )
    # In whole pieces, too, every SKU must hold more than its safety stock.
    return {
        "channel_capacity": capacity,
        "safety_stock": min(safety, mode.least_channels * capacity - 1),
        "feeder_capacity": least_feeder,
        "feeder_safety_stock": min(feeder_safety, least_feeder - 1),
    }
