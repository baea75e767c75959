"""The highest rate at which both mean cycle times stay within 600 s.

    python benchmarks/rate_held.py [RACK@RATE ...] [--strategies published adaptive] [--seed 1]

The search starts at RATE for `adaptive`, and 15% lower for the others.
"""

import gc
from concurrent.futures import ProcessPoolExecutor

import racks

RACKS = ("10x200x10@630", "16x192x16@720", "16x192x8@505", "12x96x4@325")
LIMIT_S = 600
STEP = 5  # stores an hour


def rate_held(rack, strategy, seed, hours):
    gc.disable()  # the runs make little garbage, and are a tenth quicker without the collector
    results = {}

    def holds(rate):
        result = results[rate] = racks.run(racks.shuttle_site(rack, strategy), rate, hours, seed)
        gc.collect()
        return max(result.store.mean_s, result.retrieve.mean_s) <= LIMIT_S

    rate = STEP * round(
        int(rack.partition("@")[2]) * (1 if strategy == "adaptive" else 0.85) / STEP
    )
    low, high = (rate, None) if holds(rate) else (None, rate)
    stride = STEP
    while low is None or high is None or high - low > STEP:
        if low is None or high is None:
            rate, stride = (high - stride if low is None else low + stride), 2 * stride
        else:
            rate = low + (high - low) // (2 * STEP) * STEP
        low, high = (rate, high) if holds(rate) else (low, rate)
    return low, results[low]


def main():
    args = racks.arguments(__doc__, RACKS)
    print(f"{'rack':10} {'strategy':10} stores/h | store mean s | retrieve mean s")
    with ProcessPoolExecutor() as pool:
        searches = [
            (rack, name, pool.submit(rate_held, rack, name, args.seed, args.hours))
            for rack in args.racks
            for name in args.strategies
        ]
        for rack, name, search in searches:
            rate, result = search.result()
            print(
                f"{rack.partition('@')[0]:10} {name:10} {rate:8} | {result.store.mean_s:12.0f} |"
                f" {result.retrieve.mean_s:15.0f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
