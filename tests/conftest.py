"""Fixtures for every test: real brokers and processes, real data, and no task left behind."""

import asyncio
import compileall
import gc
import inspect
import os
from collections.abc import AsyncIterator, Iterator
from pathlib import Path

import pytest
import structlog

from adapters.mqtt.address import Address
from tests.fixtures.aisle import write_files
from tests.fixtures.brokers import Broker, Embedded, Mosquitto
from tests.fixtures.ports import free_port
from tests.fixtures.processes import ROOT, Commands
from wcs.policies.strategies import STRATEGIES, warm_up


def pytest_xdist_auto_num_workers(config: pytest.Config) -> int:
    """More than the cores, as live tests mostly wait. Tests that are named run in this process."""
    whole_suite = config.args_source is not config.ArgsSource.ARGS
    return min((os.cpu_count() or 1) + 2, 8) if whole_suite else 0


def pytest_xdist_setupnodes() -> None:
    """Compile the source and the searches once, or every worker would."""
    for package in ("wcs", "device_emulators", "adapters"):
        compileall.compile_dir(ROOT / package, quiet=2)
    for strategy in STRATEGIES.values():
        warm_up(strategy)


def pytest_collection_finish() -> None:
    gc.freeze()  # or each full collection would walk every library that was imported


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    for item in items:
        if isinstance(item, pytest.Function) and inspect.iscoroutinefunction(item.function):
            # First, so that it ends after every fixture that may own a task.
            item.fixturenames.insert(0, "no_leaked_tasks")


@pytest.fixture
async def no_leaked_tasks() -> AsyncIterator[None]:
    before = asyncio.all_tasks()
    yield
    if left := asyncio.all_tasks() - before - {asyncio.current_task()}:
        _, leaked = await asyncio.wait(left, timeout=0.1)  # a cancelled one needs a turn to end
        assert not leaked, f"the test left tasks running: {leaked}"


@pytest.fixture(autouse=True)
def default_logging() -> Iterator[None]:
    yield
    structlog.reset_defaults()


@pytest.fixture(params=["embedded", "mosquitto"])
async def broker(request: pytest.FixtureRequest, tmp_path: Path) -> AsyncIterator[Broker]:
    """Each of the two brokers, on a free port."""
    server = {"embedded": Embedded, "mosquitto": Mosquitto}[request.param](tmp_path / "broker")
    try:
        await server.start()
        yield server
    finally:
        await server.stop()


@pytest.fixture
def nowhere() -> Address:
    """An address where nothing listens."""
    return Address("127.0.0.1", free_port())


@pytest.fixture
def wcs(tmp_path: Path) -> Iterator[Commands]:
    """Runs `wcs` in the test's own folder, which holds the files of a small site."""
    write_files(tmp_path)
    commands = Commands(tmp_path)
    yield commands
    commands.end_all()


@pytest.fixture
def real_data() -> Path:
    if not (folder := os.environ.get("WCS_TEST_DATA")):
        pytest.skip("WCS_TEST_DATA does not name a folder of real order files")
    return Path(folder)
