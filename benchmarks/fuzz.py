"""Feeds damaged input to every parser that we wrote, and looks for a crash or a hang.

    python benchmarks/fuzz.py [--seconds 180] [--seed 0] [--only NAME]

A crash is any error but the parser's own clear one. Each parser gets the same share of the time.
The first input of each kind of failure is kept in a folder, and the exit status is then 1.
"""

import argparse
import logging
import shutil
import signal
import sys
import tempfile
import time
import traceback
from collections import Counter
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.adapters.files.parsers import PARSERS, damaged

HANG_S = 2  # of processor time, for an input of a few kilobytes


class Hang(BaseException):
    pass


def hang(*_):
    raise Hang


def outcome(parser, data, folder):
    signal.setitimer(signal.ITIMER_PROF, HANG_S)
    try:
        parser.parse(data, folder)
    except parser.refusals:
        return "refused"
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # a panic in a compiled library is no Exception
        frames = [x for x in traceback.extract_tb(error.__traceback__) if x.filename != __file__]
        return f"{type(error).__name__} at {Path(frames[-1].filename).name}:{frames[-1].lineno}"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return "read"


def fuzz(name, seconds, seed, folder):
    parser, rng, counts = PARSERS[name], Random(f"{name} {seed}"), Counter()
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        data = damaged(rng.choice(parser.samples), rng)
        counts[found := outcome(parser, data, folder)] += 1
        if found not in ("read", "refused") and counts[found] == 1:
            (kept := folder / f"{name.strip('-')} {counts.total()}").write_bytes(data)
            print(f"{name}: {found}, on {kept}", flush=True)
    return counts


def main():
    flags = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    flags.add_argument("--seconds", type=float, default=180)
    flags.add_argument("--seed", type=int, default=0)
    flags.add_argument("--only", action="append", choices=PARSERS)
    given = flags.parse_args()
    logging.disable(logging.WARNING)
    signal.signal(signal.SIGPROF, hang)
    names, total = given.only or PARSERS, Counter()
    folder = Path(tempfile.mkdtemp(prefix="wcs-fuzz-"))
    for name in names:
        total += (counts := fuzz(name, given.seconds / len(names), given.seed, folder))
        print(f"{name:14}{counts['read']:9,} read{counts['refused']:9,} refused", flush=True)
    failed = total.total() - total["read"] - total["refused"]
    print(f"{total.total():,} inputs to {len(names)} parsers: {failed:,} crashed or hung.")
    if not failed:
        shutil.rmtree(folder)
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
