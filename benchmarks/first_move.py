"""How long `wcs demo` takes to move its first tote: with nothing compiled, and then again.

python benchmarks/first_move.py [SITE ...] [--runs 3] [--wcs PATH]

The time runs from the start of the process to the end of the first pick or dispense in its move
log. The CPU time is that of the whole process, which is stopped then, and of its broker.
"""

import argparse
import os
import re
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

PATIENCE_S = 120.0


def first_move(wcs, site, folder):
    """Wall and CPU seconds. Compiled code is kept in `folder`."""
    moves = folder / "moves.jsonl"
    moves.write_text("")
    command = [wcs, "demo", "--site", site, "--port", "0", "--moves", moves, "--json"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "compiled")}
    before, began_s = os.times(), time.monotonic()
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as demo:
        while not (moved := re.search('"(pick|dispense)"', moves.read_text())):
            if demo.poll() is not None or time.monotonic() - began_s > PATIENCE_S:
                break
            time.sleep(0.05)
        wall_s = time.monotonic() - began_s
        demo.terminate()
        said = demo.communicate()[1]
    if not moved:
        sys.exit(f"{site} moved nothing:\n{said}")
    return wall_s, sum(os.times()[2:4]) - sum(before[2:4])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sites", nargs="*", default=["demo"], metavar="SITE")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--wcs", default=Path(sys.executable).with_name("wcs"), metavar="PATH")
    args = parser.parse_args()
    print(f"{'':12} {'first start':>18} {'second start':>18}")
    print(f"{'site':12}" + f" {'wall s':>9} {'CPU s':>8}" * 2)
    for site in args.sites:
        runs = []
        for _ in range(args.runs):
            with TemporaryDirectory() as folder:
                runs.append([s for _ in range(2) for s in first_move(args.wcs, site, Path(folder))])
        middle = (median(column) for column in zip(*runs, strict=True))
        print("{:12} {:9.1f} {:8.1f} {:9.1f} {:8.1f}".format(site, *middle), flush=True)


if __name__ == "__main__":
    main()
