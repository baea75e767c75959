"""One aisle under steady random work, as in the dissertation's experiments."""

import argparse
import math
import re

from device_emulators.steady_run import steady_run
from wcs.site.site import Site

EQUIPMENT = {
    "depth": 2,
    "tier_height": 0.5,
    "column_width": 0.55,
    "shuttle": {"speed": 4.0, "acceleration": 1.5, "handling": 4.0, "deep_handling": 6.0},
    "tote_lift": {"speed": 4.0, "acceleration": 6.0, "handling": 1.75, "capacity": 2},
    "shuttle_lift": {"speed": 3.0, "acceleration": 3.0, "handling": 5.0},
}
UNLIMITED_BUFFERS = 9999  # as the dissertation assumes


def shuttle_site(rack, strategy, buffer=None, aisles=1):
    """`rack` is TIERSxCOLUMNSxSHUTTLES. Only `adaptive` has to manage with four-place buffers."""
    tiers, columns, shuttles = map(int, re.split("[x@]", rack)[:3])
    buffer = buffer or (4 if strategy == "adaptive" else UNLIMITED_BUFFERS)
    shape = {"tiers": tiers, "columns": columns, "shuttles": shuttles, "buffer_capacity": buffer}
    tables = [EQUIPMENT | shape | {"id": f"A{n}"} for n in range(1, aisles + 1)]
    return Site.model_validate({"name": "bench", "strategy": strategy, "shuttle_aisles": tables})


def run(site, rate_per_hour, hours=48, seed=1):
    """Measured over the second half, with the rack 80% full."""
    return steady_run(
        site,
        rate_per_hour=rate_per_hour,
        fill=0.8,
        hours=hours,
        warm_up_hours=hours / 2,
        seed=seed,
        backlog_hours=math.inf,
    )


def arguments(description, racks):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("racks", nargs="*", default=racks)
    parser.add_argument("--strategies", nargs="+", default=["published", "adaptive"])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--hours", type=int, default=48)
    return parser.parse_args()
