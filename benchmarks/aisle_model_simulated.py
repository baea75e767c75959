"""The aisle model against the simulator under `baseline`, with unlimited buffers.

python benchmarks/aisle_model_simulated.py [--keep FOLDER] [--each]
"""

import argparse
import json
import math
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from itertools import repeat
from pathlib import Path
from statistics import fmean

import racks
from aisle_model_table import FILL, TABLE

from device_emulators.steady_run import steady_run
from wcs.planning.aisle.model import AisleModel
from wcs.site.site import Site

LIFT = racks.EQUIPMENT["tote_lift"]
CHANGES = {
    "": {},
    "one-deep": {"depth": 1},
    "lift-of-1": {"tote_lift": LIFT | {"capacity": 1}},
    "lift-of-4": {"tote_lift": LIFT | {"capacity": 4}},
    "uneven": {"tier_height": None, "tier_heights": [1.5] * 3 + [0.8] * 3 + [0.4] * 6},
}
# Each with the rate at which its busiest devices are about 90% busy.
CONFIGURATIONS = [
    *(
        (f"{tiers}x{columns}x{shuttles}", "", rate)
        for tiers, columns in ((10, 40), (10, 200), (12, 96), (14, 112), (18, 72))
        for shuttles, rate in TABLE[tiers, columns].items()
    ),
    ("12x96x6", "one-deep", 350),
    ("12x48x12", "lift-of-1", 515),
    ("12x48x12", "lift-of-4", 660),
    ("12x48x8", "uneven", 500),
]
MEASURED_TASKS = {0.5: 10_000, 0.75: 14_000, 1.0: 30_000}  # by load: long queues change slowly


def site_of(rack, change):
    site = racks.shuttle_site(rack, "baseline").model_dump()
    site["shuttle_aisles"][0].update(CHANGES[change])
    return Site.model_validate(site)


def simulated(run, keep):
    rack, change, rate, load = run
    kept = keep and keep / f"{rack}{change}@{rate * load:g}.json"
    if kept and kept.exists():
        return json.loads(kept.read_text())
    site = site_of(rack, change)
    # The opening stock is scattered. One turnover later, it lies as closest-open storage leaves it.
    warm_up_hours = FILL * site.aisles[0].slots / (rate * load)
    measured = steady_run(
        site,
        rate_per_hour=rate * load,
        fill=FILL,
        hours=warm_up_hours + MEASURED_TASKS[load] / (2 * rate * load),
        warm_up_hours=warm_up_hours,
        seed=rate + round(1000 * load),
        backlog_hours=math.inf,
    )
    if kept:
        kept.write_text(json.dumps(asdict(measured)))
    return asdict(measured)


def pairs(run, measured):
    """The model's figure and the simulator's, by name."""
    rack, change, rate, load = run
    estimate = AisleModel(site_of(rack, change).shuttle_aisles[0], FILL).at(rate * load)
    found = {
        kind: (busy, measured["occupancy"][kind]) for kind, busy in estimate.utilization.items()
    }
    found["store cycle"] = estimate.store_cycle_s, measured["store"]["mean_s"]
    found["retrieve cycle"] = estimate.retrieve_cycle_s, measured["retrieve"]["mean_s"]
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="a folder, so that no run is made twice")
    parser.add_argument("--each", action="store_true", help="print every run")
    args = parser.parse_args()
    if args.keep:
        args.keep.mkdir(parents=True, exist_ok=True)
    runs = [(*each, load) for each in CONFIGURATIONS for load in MEASURED_TASKS]
    errors = defaultdict(lambda: defaultdict(list))
    with ProcessPoolExecutor() as pool:
        for run, measured in zip(runs, pool.map(simulated, runs, repeat(args.keep)), strict=True):
            found = pairs(run, measured)
            kind = "tier-to-tier" if "shuttle-lift" in found else "tier-captive"
            for name, (model, truth) in found.items():
                for group in ("all", kind, f"at {run[-1]:.0%}"):
                    errors[name][group].append(abs(model / truth - 1))
            if args.each:
                cells = (f"{name} {a:.3g}/{b:.3g}" for name, (a, b) in found.items())
                print(*run, *cells, sep="  ", flush=True)
    print(f"Mean absolute errors, over {len(CONFIGURATIONS)} configurations at three loads")
    for name, groups in errors.items():
        cells = [f"{group} {fmean(each):.1%}" for group, each in sorted(groups.items())]
        print(f"{name:15}", *cells, f"worst {max(groups['all']):.1%}", sep="  ")


if __name__ == "__main__":
    main()
