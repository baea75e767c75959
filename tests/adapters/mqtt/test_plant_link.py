import tomllib
from contextlib import asynccontextmanager

from adapters.mqtt.plant_link import PlantLink
from device_emulators.plant import Plant
from tests.fixtures.aisle import SITE
from tests.fixtures.client import plain_client
from tests.fixtures.waiting import meanwhile
from wcs.site.site import Site
from wcs.site.stock import StockRow

NORTH = Site.model_validate(tomllib.loads(SITE) | {"timing": {"heartbeat": 0.1}})
SHUTTLE = "devices/A1.shuttle-1"


@asynccontextmanager
async def emulated(address, saves):
    link = PlantLink(address, "north")
    plant = Plant(NORTH, [StockRow("T1", "A1.1.4.L1")], publish=link.publish, speed=200)
    async with meanwhile(link.run(plant, 200, lambda: saves.append(plant.loads()))):
        await link.connected.wait()
        yield


async def test_a_step_is_saved_before_its_end_is_told(broker):
    saves = []
    async with (
        plain_client(broker.address, "north", f"{SHUTTLE}/state") as controller,
        emulated(broker.address, saves),
    ):
        boot = (await controller.hear(f"{SHUTTLE}/state"))["boot"]
        pick = {"op": "pick", "location": "A1.1.4.L1", "load": "T1"}
        await controller.publish(f"{SHUTTLE}/command", b"not a command")
        await controller.publish(f"{SHUTTLE}/command", {"boot": boot, "epoch": 1, "seq": 1} | pick)
        await controller.hear(f"{SHUTTLE}/state", status="done", loads=["T1"])
        assert saves == [{"T1": "A1.shuttle-1"}]


async def test_a_store_accepted_while_the_plant_was_away_still_arrives(broker):
    infeed = "devices/A1.infeed/state"
    accepted = {"type": "task.accepted", "kind": "store", "load": "T9", "location": "A1.in"}
    async with emulated(broker.address, []):
        pass
    async with plain_client(broker.address, "north", infeed) as controller:
        await controller.publish("events", accepted | {"stream": "b41e", "seq": 1})
        async with emulated(broker.address, []):
            await controller.hear(infeed, loads=["T9"])


async def test_emulated_people_confirm_a_restock_on_the_tasks_topic(broker):
    line = {"id": "L1", "skus": [{"sku": "gum", "mode": "low_volume"}]}
    site = Site.model_validate({"name": "north", "dispenser_lines": [line]})
    link = PlantLink(broker.address, "north")
    plant = Plant(site, [], publish=link.publish, speed=200)
    plant.device("L1.belt").goods["gum"].channel = 5
    asked = {"type": "restock.requested", "id": "L1-r1", "location": "L1.dispenser-1"}
    async with (
        plain_client(broker.address, "north", "tasks") as controller,
        meanwhile(link.run(plant, 200)),
    ):
        await link.connected.wait()
        await controller.publish("events", asked | {"quantity": 20})
        await controller.hear("tasks", type="restock", target="L1-r1", quantity=20)
