"""A small dispenser line, alone and beside a small cross-aisle block."""

from wcs.site.site import Site

DRIVE = {"speed": 2.0, "acceleration": 2.0, "handling": 2.0}
LINE = {
    "id": "L1",
    "skus": [
        {"sku": "gum", "mode": "high_volume", "reserve": 500},
        {"sku": "tea", "mode": "low_volume"},
        {"sku": "ink/red", "mode": "low_volume"},
    ],
    "restockers": {"people": 2, "timeout": 1e6},
}
BLOCK = {
    "id": "X",
    "aisles": 2,
    "tiers": 2,
    "columns": 5,
    "lifts": 1,
    "tier_height": 0.8,
    "column_width": 0.8,
    "aisle_pitch": 3.0,
    "shuttle": DRIVE,
    "cross_shuttle": DRIVE,
    "lift": DRIVE,
}


def line_alone(**more):
    timing = {"overtake": 0.2, "heartbeat": 0.1}
    return Site.model_validate({"name": "rig", "timing": timing, "dispenser_lines": [LINE]} | more)


def block_and_line():
    return line_alone(cross_aisle_blocks=[BLOCK])
