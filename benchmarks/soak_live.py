"""`wcs demo` at high speed for a long while: do memory, the store and decision time stay flat?

python benchmarks/soak_live.py [SITE] [--minutes 20] [--speed 500]

Memory is that of the whole demo and its broker, and the store includes the broker's files. Decision
times are read from `/metrics`. A device is jammed each minute, and retried when its alarm shows.
Events are retained for a tenth of the run.
"""

import argparse
import os
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx
import numpy as np
import tomli_w
from drift import Row, Table
from live.processes import free_port, listens, resident_mb
from prometheus_client.parser import text_string_to_metric_families

from adapters.files.sites import load_site


def decisions(web):
    """How many have taken at most so many seconds."""
    buckets = Counter()
    for family in text_string_to_metric_families(web.get("/metrics").text):
        for sample in family.samples:
            if sample.name == "wcs_decision_seconds_bucket":
                buckets[float(sample.labels["le"])] += sample.value
    return buckets


def quantile_ms(buckets, share):
    """As Prometheus reads a histogram."""
    bounds = [0.0, *sorted(buckets)]
    counts = [buckets[bound] for bound in bounds]
    return 1000 * np.interp(share * counts[-1], counts, bounds)


def work_a_minute(web, demo):
    end_s = time.monotonic() + 60
    web.post("/api/v1/demo/break/jam")
    while time.monotonic() < end_s:
        time.sleep(2)
        if demo.poll() is not None:
            sys.exit("The demo has ended.")
        for alarm in web.get("/api/v1/alarms").json()["items"]:
            if alarm["code"] == "device_fault":
                web.post("/api/v1/verbs/retry", json={"by": "soak", "target": alarm["device"]})


def watch(web, demo, folder, minutes, table):
    before = decisions(web)
    for minute in range(1, minutes + 1):
        work_a_minute(web, demo)
        after = decisions(web)
        new, before = Counter({bound: after[bound] - before[bound] for bound in after}), after
        children = Path(f"/proc/{demo.pid}/task/{demo.pid}/children").read_text().split()
        memory_mb = sum(map(resident_mb, (demo.pid, *children)))
        stored_mb = sum(file.stat().st_size for file in folder.rglob("*") if file.is_file()) / 1e6
        times_ms = quantile_ms(new, 0.5), quantile_ms(new, 0.99)
        table.add(Row(minute, int(max(new.values())), memory_mb, stored_mb, *times_ms))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("site", nargs="?", default="demo", metavar="SITE")
    parser.add_argument("--minutes", type=int, default=20)
    parser.add_argument("--speed", default="500")
    args = parser.parse_args()
    tables = load_site(args.site).model_dump(mode="json", exclude_unset=True)
    tables.setdefault("timing", {})["retention_days"] = args.minutes / 10 / (24 * 60)
    port, table = free_port(), Table(args.site, "minute")
    # A first start answers only once it has compiled its searches.
    web = httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=60)
    with TemporaryDirectory() as folder, web:
        site = Path(folder) / "site.toml"
        site.write_text(tomli_w.dumps(tables))
        command = [sys.executable, "-m", "adapters.cli", "demo", "--site", site, "--json"]
        command += ["--speed", args.speed, "--port", str(port)]
        command += ["--duration", str(70 * args.minutes + 60)]  # should this script be killed
        with subprocess.Popen(command, env=os.environ | {"TMPDIR": folder}) as demo:
            try:
                while demo.poll() is None and not (listens(port) and web.get("/readyz").is_success):
                    time.sleep(0.2)
                watch(web, demo, Path(folder), args.minutes, table)
            finally:
                demo.terminate()
    return 0 if table.is_flat() else 1


if __name__ == "__main__":
    sys.exit(main())
