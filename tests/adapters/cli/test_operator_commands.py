import asyncio
import getpass
import json
import shlex
import subprocess
import sys

import pytest

from adapters.cli.endings import Mistake
from adapters.cli.main import app
from adapters.web.server import serve_web
from tests.fixtures.processes import ROOT
from tests.service.rig import retrieve, running, until
from wcs.protocol.work import Line, NewOrder
from wcs.site.site import Site

SHUTTLE = "A1.shuttle-1"


@pytest.fixture(autouse=True)
def plain_environment(monkeypatch):
    monkeypatch.setenv("WCS_TOKEN", "open sesame")
    monkeypatch.delenv("WCS_URL", raising=False)


@pytest.fixture
async def rig(request):
    async with running(**getattr(request, "param", {})) as rig:
        yield rig


@pytest.fixture
async def url(rig):
    async with serve_web(rig.service, rig.metrics.render) as web:
        yield web.url


@pytest.fixture
def type_in(url, capsys):
    """Runs a command line against the test's controller, and returns what it printed."""

    async def run(line):
        words = shlex.split(line)[1:]
        words += [] if "--url" in words else ["--url", url]
        capsys.readouterr()
        await asyncio.to_thread(app, words, standalone_mode=False)
        return capsys.readouterr().out

    return run


async def test_jam_is_cleared_by_pasting_a_cure(rig, url, type_in):
    rig.link.plant.faults.jam(SHUTTLE, rig.link.plant.now_s)
    await rig.service.submit(retrieve("t/1", "T1"))
    await until(lambda: rig.service.controller.alarms)
    assert f"device_faulted: {SHUTTLE} has a fault" in await type_in("wcs why t/1")
    await type_in(f"wcs acknowledge device_fault:{SHUTTLE} --by bo")
    heading, _, cure, *_ = (await type_in("wcs alarms")).splitlines()
    assert heading.endswith("seen by bo)")
    assert cure.strip() == f"wcs retry {SHUTTLE} --url {url}"
    await type_in(cure)
    await until(lambda: rig.link.heard("task.completed", "t/1"))
    assert await type_in("wcs alarms") == "No alarms.\n"
    journal = (await type_in("wcs journal")).splitlines()
    assert journal[1].endswith(f"Z  {getpass.getuser()}: retry {SHUTTLE}.")


async def test_each_stop_comes_with_the_command_that_lifts_it(type_in):
    await type_in("wcs pause site")
    await type_in("wcs take-out A1.2")
    for stop in json.loads(await type_in("wcs stops --json"))["stops"]:
        await type_in(stop["command"])
    assert await type_in("wcs stops") == "Nothing is paused or out of service.\n"


async def test_flags_reach_the_controller(rig, type_in):
    controller = rig.service.controller
    await type_in("wcs pause site")
    await rig.service.submit(NewOrder(id="o1", lines=(Line(sku="MUG", quantity=1),)))
    await type_in("wcs prioritize o1 --order --priority -3")
    assert controller.orders["o1"].priority == -3
    event = json.loads(await type_in("wcs cancel o1 --order --by ana --json"))
    assert (event["type"], event["by"], controller.orders) == ("operator.cancel", "ana", {})
    await type_in("wcs correct T2 --location A1.2.9.L1 --sku PEN --quantity 0")
    load = controller.inventory.loads["T2"]
    assert (load.location, load.sku, load.quantity) == ("A1.2.9.L1", "PEN", 0)
    with pytest.raises(Mistake, match="no failed or doubtful step"):
        await type_in("wcs done S1.station --taken 1")


async def test_cure_for_an_awkward_label_can_still_be_pasted(rig, url, type_in):
    for place in ("A1.1.9.L1", "missing"):
        await type_in(f"wcs correct --location {place} --url {url} -- '-a b;c'")
    (alarm,) = json.loads(await type_in("wcs alarms --json"))["alarms"]
    correct, write_off = (cure["command"] for cure in alarm["cures"])
    assert "--location <location>" in correct
    await type_in(write_off)
    assert "-a b;c" not in rig.service.controller.inventory.loads


async def test_wrong_token_and_wrong_address_are_named(url, type_in, monkeypatch):
    with pytest.raises(Mistake, match="does not answer as a controller"):
        await type_in(f"wcs alarms --url {url}/docs")
    with pytest.raises(Mistake, match="is not like http://"):
        await type_in(f"wcs alarms --url {url.removeprefix('http://')}")
    monkeypatch.setenv("WCS_TOKEN", "open barley")
    with pytest.raises(Mistake, match=r"refuses the token\. Set WCS_TOKEN"):
        await type_in("wcs pause site")


async def test_refusal_is_status_2_with_the_cure_and_one_json_object(wcs, url):
    command = wcs("cancel", "o1", "--json", "--url", url)
    assert await asyncio.to_thread(command.wait) == 2
    assert "There is no open task o1. For an order, add --order." in command.stderr
    assert json.loads(command.stdout)["reason"] == "unknown_task"


def test_unreachable_controller_is_status_2_with_the_cure(wcs, nowhere):
    message = wcs("pause", "site", "--url", f"http://127.0.0.1:{nowhere.port}").mistake()
    assert f"No controller answers at http://127.0.0.1:{nowhere.port}" in message
    assert "--url" in message


def test_help_groups_the_commands_and_loads_no_machinery():
    arguments = [sys.executable, "-X", "importtime", "-m", "adapters.cli", "--help"]
    run = subprocess.run(arguments, cwd=ROOT, capture_output=True, text=True, check=True)
    assert "Operate a running controller:\n  pause " in run.stdout
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert not loaded & {"pydantic", "numpy", "rich", "wcs", "http.client"}


# Its emulated restocker takes so long that the test is first.
LINE = {
    "id": "L1",
    "skus": [{"sku": "GUM", "mode": "low_volume"}],
    "restockers": {"people": 1, "handling": 100_000},
}
DISPENSING = {
    "site": Site.model_validate({"name": "north", "dispenser_lines": [LINE]}),
    "stock": [],
}


@pytest.mark.parametrize("rig", [DISPENSING], indirect=True)
async def test_a_restock_is_confirmed_by_pasting_its_command(rig, type_in):
    assert await type_in("wcs restocks") == "No restock is open.\n"
    await type_in("wcs recount L1 --sku GUM --quantity 0")
    _, task, command = (await type_in("wcs restocks")).splitlines()
    assert task.strip() == "Put 25 of GUM from L1.feeder-1 into L1.dispenser-1."
    await type_in(command)
    level = rig.service.controller.dispenser_lines["L1"].stock.levels["GUM"]
    assert (level.channel, level.feeder) == (25, 75)
    with pytest.raises(Mistake, match="wcs restocks"):
        await type_in(command)
