"""Cycle times at the dissertation's rates, and how fast the simulator runs.

python benchmarks/retrieval_times.py [RACK@RATE ...] [--strategies ...] [--seed 1]
"""

import time
from concurrent.futures import ProcessPoolExecutor

import racks

RACKS = ("10x200x10@456", "16x192x16@564", "16x192x8@297", "12x96x4@163", "18x278x10@300")


def measure(rack, strategy, seed, hours):
    rate, began = int(rack.partition("@")[2]), time.process_time()
    measured = racks.run(racks.shuttle_site(rack, strategy), rate, hours, seed)
    return measured, 2 * rate * hours / (time.process_time() - began)


def main():
    args = racks.arguments(__doc__, RACKS)
    print(f"{'rack':14} {'strategy':10} store mean | retrieve mean   p95    max | tasks/s")
    with ProcessPoolExecutor() as pool:
        runs = [
            (rack, name, pool.submit(measure, rack, name, args.seed, args.hours))
            for rack in args.racks
            for name in args.strategies
        ]
        for rack, name, run in runs:
            r, tasks_per_s = run.result()
            out = r.retrieve
            print(
                f"{rack:14} {name:10} {r.store.mean_s:10.0f} | {out.mean_s:13.0f} {out.p95_s:5.0f}"
                f" {out.max_s:6.0f} | {tasks_per_s:7.0f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
