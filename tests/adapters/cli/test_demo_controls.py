"""The demo's routes, over a real broker, controller and plant."""

from contextlib import asynccontextmanager

import httpx

from adapters.cli.demo.controls import DemoControls
from adapters.cli.demo.victims import spare_load, working_carriers
from adapters.cli.send.follow import Follower
from adapters.cli.serve.controller import running_controller
from adapters.mqtt.embedded import embedded_broker
from adapters.mqtt.plant_link import PlantLink
from adapters.web.demo import demo_routes
from device_emulators.plant import Plant
from tests.control.world import World
from tests.fixtures.aisle import read_moves
from tests.fixtures.waiting import meanwhile, until
from tests.service.rig import SITE, STOCK
from tests.sites import one_aisle, stock
from wcs.site.site import Site, Timing


def client(url):
    return httpx.AsyncClient(base_url=f"{url}/api/v1", trust_env=False, timeout=30)


@asynccontextmanager
async def demo(folder, mend_after_s=None, silence_s=7.0, site=SITE, rows=STOCK):
    site = site.model_copy(update={"timing": Timing(heartbeat=0.05, silence=silence_s, resend=0.1)})
    controls = DemoControls(Follower(site, 100), {"MUG"}, mend_after_s)
    async with running_controller(
        site,
        ":memory:",
        embedded_broker(folder),
        stock=rows,
        speed=100,
        host="127.0.0.1",
        port=0,
        features={"demo": demo_routes(controls)},
    ) as running:
        link, service = PlantLink(running.broker, site.name), running.service
        plant = Plant(site, rows, publish=link.publish, speed=100)
        async with (
            meanwhile(link.run(plant, 100)),
            meanwhile(controls.tend(service, link, plant)),
            client(running.url) as api,
        ):
            devices = service.controller.devices.values()
            await until(lambda: all(device.usable for device in devices))
            yield api, service.controller, controls


async def test_a_jam_and_an_emergency_stop_wait_for_a_person(tmp_path):
    async with demo(tmp_path) as (api, controller, controls):
        await api.post("/tasks", json={"id": "t", "type": "retrieve", "load": "T2"})
        await api.post("/demo/speed", json={"speed": 1})
        jam = (await api.post("/demo/break/jam")).json()
        assert jam["alarm"] == "device_fault:A1.shuttle-2"
        await until(lambda: list(controller.alarms) == [jam["alarm"]])
        await api.post("/verbs/retry", json={"by": "ana", "target": jam["subject"]})

        stop = (await api.post("/demo/break/emergency-stop", json={"aisle": "A1"})).json()
        await until(lambda: controls.view().breakages[0].stage == "alarm")
        assert stop["alarm"] in controller.alarms
        assert (await api.get("/demo")).json()["stopped"] == ["A1"]
        assert (await api.post("/demo/break/jam")).status_code == 409
        await api.post("/demo/release-stop")
        await api.post("/demo/speed", json={"speed": 200})
        await until(lambda: not controller.alarms and not controller.tasks)
        assert [breakage.stage for breakage in controls.view().breakages] == ["over", "over"]

        for speed in (0, -1, "fast", 1e9):
            assert (await api.post("/demo/speed", json={"speed": speed})).status_code == 422
        assert (await api.post("/demo/break/jam", json={"aisle": "Z"})).status_code == 409


async def test_an_emptied_slot_spares_what_is_ordered_and_is_mended_in_time(tmp_path):
    async with demo(tmp_path, mend_after_s=1.0) as (api, controller, controls):
        emptied = (await api.post("/demo/break/empty-slot")).json()
        assert emptied["alarm"] == "slot_suspect:A1.2.4.L1"
        await until(lambda: list(controller.alarms) == ["load_missing:T/3"])
        assert (await api.get(f"/tasks/{emptied['task']}")).json()["reason"] == "load_missing"
        await until(lambda: controls.view().breakages[0].stage == "over")


async def test_silent_and_rebooting_devices_come_back_by_themselves(tmp_path):
    async with demo(tmp_path, silence_s=0.6) as (api, controller, _):
        boots = {name: device.record.boot for name, device in controller.devices.items()}
        broken = [(await api.post(f"/demo/break/{kind}")).json() for kind in ("silence", "reboot")]
        await until(lambda: {each["alarm"] for each in broken} <= set(controller.alarms))
        await until(lambda: not controller.alarms)
        rebooted = [name for name, d in controller.devices.items() if d.record.boot != boots[name]]
        assert rebooted == [broken[1]["subject"]]


async def test_demand_follows_the_speed_and_the_report_leaves_out_added_work(wcs, tmp_path):
    (tmp_path / "slow.csv").write_text("order,sku,quantity,seconds\n1,MUG,3,0\n2,MUG,5,600\n")
    flags = ("--speed", 1, "--port", 0, "--moves", "moves.jsonl", "--json")
    process = wcs("demo", "--orders", "slow.csv", *flags)
    async with client(await process.says(r"Control room: (\S+)")) as api:
        await api.post("/tasks", json={"id": "mine", "type": "store", "load": "X"})
        for speed in (300, 2, 600):
            assert (await api.post("/demo/speed", json={"speed": speed})).json()["speed"] == speed
    report = process.json()
    counted = ("orders_completed", "units_picked", "tasks_completed", "unfinished")
    assert [report[key] for key in counted] == [2, 8, 0, 0]
    assert report["elapsed_s"] > 600
    assert "alarm" not in process.stderr
    free_s = {}
    for move in read_moves(tmp_path / "moves.jsonl"):
        assert free_s.get(move["device"], 0) <= move["start"] <= move["end"]
        free_s[move["device"]] = move["end"]


async def test_serve_takes_order_files_and_has_no_demo_routes(wcs):
    process = wcs("serve", "north.toml", "--port", 0, "--broker-port", 0)
    async with client(url := await process.says(r"HTTP: +(\S+)")) as api:
        assert (await api.get(f"{url}/room/site")).json()["features"] == ["order-files"]
        assert (await api.post("/demo/break/jam")).status_code == 404
        assert (await api.post("/demo/speed", json={"speed": 2})).status_code == 404


def test_a_two_deep_rack_has_a_slot_to_empty():
    world = World(one_aisle(), stock(T1="A1.1.1.L2", T2="A1.1.1.L1", T3="A1.1.2.L2"))
    carriers = working_carriers(world.controller, None, ["shuttle"], ())
    assert spare_load(world.controller, carriers, ())[1].id == "T3"


async def test_a_dispenser_line_is_broken_at_its_belt_and_still_fills_its_order(tmp_path):
    line = {"id": "L1", "skus": [{"sku": "GUM", "mode": "high_volume"}]}
    site = Site.model_validate({"name": "line", "dispenser_lines": [line]})
    async with demo(tmp_path, 0.3, 0.3, site, []) as (api, controller, controls):
        assert "no slots" in (await api.post("/demo/break/empty-slot")).json()["detail"]
        for kind in ("jam", "emergency-stop", "silence", "reboot"):
            assert (await api.post(f"/demo/break/{kind}")).json()["subject"] == "L1.belt"
            await api.post("/orders", json={"id": kind, "lines": [{"sku": "GUM", "quantity": 2}]})
            await until(lambda: controls.view().breakages[0].stage == "over")
            await until(lambda: not controller.alarms and not controller.orders)
        assert controller.dispenser_lines["L1"].stock.levels["GUM"].channel == 92
