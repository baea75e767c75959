"""What open control-room pages add to the time from a device's `done` to its next command.

Ten clients subscribe as pages do, to the overview and to each of nine aisles, and one more
subscribes and never reads. They run in a process of their own. Browsers are left out: they would
be on other machines, and here would only take the controller's processor.
"""

import argparse
import asyncio
from contextlib import asynccontextmanager, nullcontext
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

from latency import measure
from live.processes import python


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=2)
    parser.add_argument("--seconds", type=float, default=40.0)
    parser.add_argument("--folder", default="/var/tmp", help="for the store; must be on a disk")
    args = parser.parse_args()
    medians = {"no pages": [], "eleven pages": []}
    for name in [*medians] * args.rounds:
        with TemporaryDirectory(dir=args.folder) as temporary:
            folder = Path(temporary).resolve()

            @asynccontextmanager
            async def pages(url, folder=folder):
                async with python(folder, "pages", url):
                    yield

            beside = nullcontext if name == "no pages" else pages
            result = asyncio.run(
                measure(folder, 10, seconds=args.seconds, warm_up_s=10, beside=beside)
            )
        median, p99, _ = result.latency
        medians[name].append(median)
        print(
            f"{name:13} median {median:.2f} ms, p99 {p99:.1f} ms, {result.cpu_share:.0%} of a core",
            flush=True,
        )
    without, beside_pages = map(fmean, medians.values())
    print(f"The pages change the median by {beside_pages / without - 1:+.0%}.")


if __name__ == "__main__":
    main()
