import sys

import pytest

from adapters.mqtt.address import Address
from tests.fixtures.aisle import TASKS, delivered
from tests.fixtures.client import plain_client
from tests.fixtures.ports import listens
from tests.fixtures.waiting import until

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

SPEED = ("--speed", 200)
NORTH = ("north.toml", "--stock", "stock.csv", *SPEED)
KEPT = ("--moves", "moves.jsonl", "--state", "plant.json")


async def test_tasks_from_a_plain_client_are_done_across_restarts_of_all(wcs, broker, tmp_path):
    async def start():
        plant = wcs("emulate", *NORTH, *KEPT, "--broker", broker.address)
        serve = wcs("serve", *NORTH, "--port", 0, "--broker", broker.address)
        await plant.says("emulating")
        await serve.says("serving")
        return plant, serve

    plant, serve = await start()
    async with plain_client(broker.address, "north", "events", "status") as wms:
        await wms.publish("tasks", b"{")
        await wms.hear("events", type="task.rejected", reason="malformed")
        for task in TASKS:
            await wms.publish("tasks", task)
        for task in TASKS:
            await wms.hear("events", type="task.completed", id=task["id"])
        serve.popen.kill()
        plant.popen.kill()
        killed = await wms.hear("status", state="offline")
        await wms.publish("tasks", {"id": "out-9", "type": "retrieve", "load": "T9"})
    await broker.stop()
    await broker.start()

    async with plain_client(broker.address, "north", "events", "status") as wms:
        plant, serve = await start()
        done = await wms.hear("events", type="task.completed", id="out-9")
        assert (done["stream"], done["location"]) == (killed["stream"], "A1.out")
        ready = await wms.hear("status", state="ready")
        assert ready["epoch"] > killed["epoch"]
        serve.popen.terminate()
        plant.popen.terminate()
        await wms.hear("status", state="offline", epoch=ready["epoch"])
    assert (serve.wait(), plant.wait()) == (0, 0)
    assert delivered(tmp_path / "moves.jsonl") == ["T1", "T3", "T9"]


@pytest.mark.parametrize("broker", ["mosquitto"], indirect=True)
async def test_totes_stored_by_sku_fill_an_order(wcs, broker):
    plant = wcs("emulate", "ecommerce", *SPEED, "--broker", broker.address)
    serve = wcs("serve", "ecommerce", *SPEED, "--port", 0, "--broker", broker.address)
    await plant.says("emulating")
    await serve.says("serving")
    async with plain_client(broker.address, "ecommerce", "events") as wms:
        for load, sku in [("T1", "MUG"), ("T2", "MUG"), ("T3", "PEN")]:
            tote = {"load": load, "sku": sku, "quantity": 5}
            await wms.publish("tasks", {"id": load, "type": "store"} | tote)
        await until(lambda: len({e["id"] for e in wms.heard("events", type="task.completed")}) == 3)
        lines = [{"sku": "MUG", "quantity": 7}, {"sku": "PEN", "quantity": 6}]
        await wms.publish("orders", {"id": "o1", "lines": lines})
        order = await wms.hear("events", type="order.completed")
    assert order["lines"] == [
        {"sku": "MUG", "ordered": 7, "picked": 7},
        {"sku": "PEN", "ordered": 6, "picked": 5},
    ]


async def test_send_follows_a_file_through_the_controllers_own_broker(wcs, tmp_path):
    serve = wcs("serve", *NORTH, "--port", 0, "--broker-port", 0)
    url = await serve.says(r"mqtt://[\d.:]+")
    second = wcs("serve", *NORTH, "--port", 0, "--broker-port", 0)
    await wcs("emulate", *NORTH, "--moves", "moves.jsonl", "--broker", url).says("emulating")
    for _ in range(2):  # the second time, it is only told again
        report = wcs("send", "north.toml", "tasks.jsonl", *SPEED, "--broker", url, "--json").json()
        assert (report["tasks_completed"], report["unfinished"]) == (3, 0)
    assert delivered(tmp_path / "moves.jsonl") == ["T1", "T3"]
    assert "north.db" in second.mistake()
    assert (tmp_path / "north.db-broker" / "jetstream").is_dir()
    serve.popen.terminate()
    assert serve.wait() == 0
    assert not listens(Address.parse(url).port)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ends a child with its parent")
async def test_the_built_in_broker_dies_with_a_killed_controller(wcs):
    serve = wcs("serve", "north.toml", "--port", 0, "--broker-port", 0)
    port = Address.parse(await serve.says(r"mqtt://[\d.:]+")).port
    assert listens(port)
    serve.popen.kill()
    await until(lambda: not listens(port))
