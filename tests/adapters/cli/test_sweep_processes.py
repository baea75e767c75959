"""A sweep's results do not depend on which of its processes are killed."""

import json
import os
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path
from random import Random

import pytest

from adapters.files.sites import load_site
from adapters.mqtt.embedded import dying_with_parent
from device_emulators.demand.steady import opening_stock, steady_work
from tests.fixtures.aisle import write_files
from tests.fixtures.processes import SETTINGS, Commands
from tests.fixtures.waiting import until

RUNS = 8
SWEEP = (
    *("sweep", "north.toml", "--set", "A1.shuttles=2,3", "--strategy", "baseline", "--json"),
    *("--tasks", "tasks.jsonl", "--stock", "stock.csv", "--seeds", RUNS // 2),
)
ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def write_work(folder):
    rng = Random(1)
    stock = opening_stock(load_site(str(folder / "north.toml")), 0.5, rng)
    rows = "".join(f"{row.load},{row.location}\n" for row in stock)
    (folder / "stock.csv").write_text(f"load,location\n{rows}")
    work = steady_work(stock, 60, 2, rng)
    tasks = ({"at": item.at_s} | item.request.model_dump(exclude_none=True) for item in work)
    (folder / "tasks.jsonl").write_text("\n".join(map(json.dumps, tasks)))


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    write_files(folder)
    write_work(folder)
    results = Commands(folder)(*SWEEP, "--jobs", 2).json()
    assert all(case["retrieve_mean_s_ci95"] > 0 for case in results["cases"])
    return results, (folder / "north-sweep.csv").read_bytes()


def runs_done(folder):
    journal = folder / "north-sweep.csv.runs"
    return journal.read_bytes().count(b"\n") if journal.exists() else 0


def command_line(pid):
    try:
        return Path(f"/proc/{pid}/cmdline").read_text()
    except OSError:
        return ""


@pytest.mark.skipif(sys.platform != "linux", reason="finds the workers in /proc")
async def test_a_sweep_outlives_a_worker_and_resumes_after_its_own_death(
    wcs, tmp_path, undisturbed
):
    write_work(tmp_path)
    sweep = wcs(*SWEEP, "--jobs", 1)

    def worker():
        pid = sweep.popen.pid
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return next(int(child) for child in children if "spawn_main" in command_line(child))

    await until(lambda: runs_done(tmp_path))
    os.kill(worker(), signal.SIGKILL)
    await sweep.says("A worker died")
    before = runs_done(tmp_path)
    await until(lambda: runs_done(tmp_path) > before)
    orphan = worker()
    sweep.popen.kill()
    await until(lambda: not command_line(orphan))
    assert (kept := runs_done(tmp_path)) < RUNS

    again = wcs(*SWEEP, "--jobs", 2)
    assert (again.json(), (tmp_path / "north-sweep.csv").read_bytes()) == undisturbed
    assert f"done before: {kept}." in again.stderr
    assert runs_done(tmp_path) == RUNS


@contextmanager
def dask(folder, name, program, *flags):
    command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *ON_LOOPBACK, *flags]
    with (folder / name).open("wb") as log:
        process = subprocess.Popen(
            [*command, "--scheduler-file", "scheduler.json"],
            cwd=folder,
            env=os.environ | SETTINGS | {"TMPDIR": str(folder)},
            stdout=log,
            stderr=log,
            preexec_fn=dying_with_parent(),
        )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


async def test_a_cluster_that_loses_a_worker_gives_the_local_results(wcs, tmp_path, undisturbed):
    pytest.importorskip("distributed", reason="the dask extra is not installed")
    write_work(tmp_path)
    (cluster := tmp_path / "cluster").mkdir()  # which holds none of the user's files
    with ExitStack() as stack:
        stack.enter_context(dask(cluster, "scheduler", "scheduler", "--port", "0"))
        workers = [
            stack.enter_context(dask(cluster, name, "worker", "--no-nanny", "--nthreads", "1"))
            for name in "ab"
        ]
        await until(lambda: all("Registered to" in (cluster / name).read_text() for name in "ab"))
        address = json.loads((cluster / "scheduler.json").read_text())["address"]
        sweep = wcs(*SWEEP, "--scheduler", address)
        await until(lambda: runs_done(tmp_path))
        workers[0].kill()
        assert runs_done(tmp_path) < RUNS
        assert (sweep.json(), (tmp_path / "north-sweep.csv").read_bytes()) == undisturbed
