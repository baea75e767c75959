"""The whole slotting command from a cold start, beside the rounded fluid solution.

python benchmarks/slotting.py [--skus 5000] [--seed 1]
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

import tomli_w

EXAMPLE = Path(__file__).parents[1] / "config" / "plans" / "slotting.toml"
ROOM = {"tight": 1.05, "usual": 3, "roomy": 60}  # in cartridges for each SKU


def write_case(folder, flows, room):
    area = tomllib.loads(EXAMPLE.read_text(encoding="utf-8"))
    area["picking_volume"] = room * len(flows) * area["low_volume"]["channel_volume"]
    for mode in ("high_volume", "low_volume"):
        area[mode]["feeder"]["volume"] *= len(flows) / 300
    (folder / "area.toml").write_text(tomli_w.dumps(area))
    rows = "".join(f"K{n},{flow:.6f}\n" for n, flow in enumerate(flows))
    (folder / "flows.csv").write_text(f"sku,flow\n{rows}")


def timed(folder):
    command = [sys.executable, "-m", "adapters.cli", "plan", "slotting", folder / "area.toml"]
    began = time.perf_counter()
    flags = ["--flows", folder / "flows.csv", "--json"]
    done = subprocess.run([*command, *flags], capture_output=True, check=True)
    return time.perf_counter() - began, json.loads(done.stdout)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--skus", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    chance = random.Random(given.seed)
    distinct = [chance.lognormvariate(1, 1.3) for _ in range(given.skus)]
    # An order file gives many SKUs the very same flow.
    for kind, flows in {"distinct": distinct, "tied": [f // 1 + 1 for f in distinct]}.items():
        for name, room in ROOM.items():
            with tempfile.TemporaryDirectory() as folder:
                write_case(Path(folder), flows, room)
                seconds, found = timed(Path(folder))
            rounded = found["methods"]["rounded"]
            line = {
                "flows": kind,
                "volume": name,
                "seconds": round(seconds, 2),
                "cost": round(found["cost"], 1),
                "gap_percent": round(100 * found["gap"], 5),
                "rounded_cost": round(rounded["cost"], 1),
                "rounded_fits": rounded["fits"],
            }
            print(json.dumps(line), flush=True)


if __name__ == "__main__":
    main()
