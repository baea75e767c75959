"""Run seeded fault trials. A seed that fails is printed, and replays by itself.

python benchmarks/fault_trials.py [--seeds 2000] [--first 0] [--processes N]
python benchmarks/fault_trials.py --replay 1234
"""

import argparse
import logging
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict

import structlog

from adapters.store.sqlite import IN_MEMORY, SqliteStore
from device_emulators.trials.host import now
from device_emulators.trials.trial import Trial


def attempt(seed):
    store = SqliteStore(IN_MEMORY)
    try:
        return Trial(seed, store).run()
    except Exception as error:
        return f"seed {seed}: {type(error).__name__}: {error}"
    finally:
        now(store.close())


def replay(seed):
    quieten()
    trial = Trial(seed, SqliteStore(IN_MEMORY))
    try:
        trial.run()
    finally:
        for line in (*trial.moves, *(event for _, event in sorted(trial.events.events.items()))):
            print(*(f"{key}={value}" for key, value in asdict(line).items() if value is not None))
        print("Tampered with:", sorted(trial.mischief.tampering.loads))
        print("Struck:", dict(trial.mischief.struck))


def quieten():
    structlog.configure(wrapper_class=structlog.make_filtering_bound_logger(logging.ERROR))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=2000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--replay", type=int)
    parser.add_argument("--processes", type=int, help="one for each core, if left out")
    args = parser.parse_args()
    if args.replay is not None:
        return replay(args.replay)
    began, seen, failures = time.perf_counter(), Counter(), 0
    with ProcessPoolExecutor(args.processes, initializer=quieten) as pool:
        for result in pool.map(attempt, range(args.first, args.first + args.seeds), chunksize=5):
            if isinstance(result, str):
                failures += 1
                print(result[:600], flush=True)
            else:
                seen += result
    print(", ".join(f"{name} {count:,}" for name, count in sorted(seen.items())))
    print(
        f"{args.seeds - failures} passed, {failures} failed, in {time.perf_counter() - began:.0f} s"
    )
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
