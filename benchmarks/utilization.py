"""Checks the simulator: under `baseline`, Li's Table 4.6 rates should keep the busiest kind of
device 90% busy. A shuttle counts as busy while it waits for the shuttle lift, and while it rides.

    python benchmarks/utilization.py [--hours 48]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat

import racks

TIER_CAPTIVE = ("10x40x10@628", "10x200x10@456", "12x192x12@560", "14x112x14@583", "16x192x16@564")
TIER_TO_TIER = ("10x120x5@204", "12x96x4@163", "14x168x9@370", "16x192x8@297", "18x216x6@190")


def busy_shares(rack, hours):
    site = racks.shuttle_site(rack, "baseline")
    return racks.run(site, int(rack.partition("@")[2]), hours).occupancy


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("racks", nargs="*", default=TIER_CAPTIVE + TIER_TO_TIER)
    parser.add_argument("--hours", type=int, default=48)
    args = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        for rack, shares in zip(
            args.racks, pool.map(busy_shares, args.racks, repeat(args.hours)), strict=True
        ):
            kind = max(shares, key=shares.get)
            print(f"{rack:14} {kind:15} {shares[kind]:.1%} (the model: 90%)", flush=True)


if __name__ == "__main__":
    main()
