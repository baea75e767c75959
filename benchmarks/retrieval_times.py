"""Cycle times at the dissertation's rates, and how fast the simulator runs.

python benchmarks/retrieval_times.py [RACK@RATE ...] [--strategies ...] [--seed 1]
"""

from concurrent.futures import ProcessPoolExecutor

import racks

RACKS = ("10x200x10@456", "16x192x16@564", "16x192x8@297", "12x96x4@163", "18x278x10@300")


def measure(rack, strategy, seed, hours):
    return racks.run(racks.shuttle_site(rack, strategy), int(rack.partition("@")[2]), hours, seed)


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
            r = run.result()
            print(
                f"{rack:14} {name:10} {r.store_s:10.0f} | {r.retrieve_s:13.0f} {r.p95_s:5.0f}"
                f" {r.longest_s:6.0f} | {r.tasks_per_s:7.0f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
