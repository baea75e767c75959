"""A real service, store and plant, joined by a link in memory."""

import asyncio
from contextlib import asynccontextmanager
from dataclasses import dataclass

from adapters.metrics import Metrics
from adapters.store.opening import open_store
from adapters.store.sqlite import SqliteStore
from device_emulators.plant import Plant
from wcs.protocol.events import decode_event
from wcs.protocol.work import read_request
from wcs.service.service import Service
from wcs.site.site import Site
from wcs.site.stock import StockRow

SPEED = 500
DRIVE = {"speed": 3.0, "acceleration": 2.0, "handling": 2.0}
SITE = Site.model_validate(
    {
        "name": "rig",
        "timing": {"overtake": 0.2, "heartbeat": 0.1},
        "shuttle_aisles": [
            {
                "id": "A1",
                "tiers": 2,
                "columns": 100,
                "tier_height": 0.5,
                "column_width": 0.5,
                "shuttles": 2,
                "shuttle": DRIVE,
                "tote_lift": {**DRIVE, "capacity": 2},
            }
        ],
        "conveyor": {
            "length": 20.0,
            "speed": 2.0,
            "capacity": 20,
            "induction": 0.0,
            "aisles": {"A1": 5.0},
            "exit": 15.0,
        },
        "stations": [{"id": "S1", "position": 10.0}],
    }
)
STOCK = [
    StockRow("T1", "A1.1.1.L1", "MUG", 10),
    StockRow("T2", "A1.2.3.R1", "MUG", 5),
    StockRow("T/3", "A1.2.4.L1", "CUP/RED", 7),
]


def retrieve(name, load, **more):
    return read_request("task", {"id": name, "type": "retrieve", "load": load, **more})


def store_task(name, load, **more):
    return read_request("task", {"id": name, "type": "store", "load": load, **more})


async def until(condition):
    async with asyncio.timeout(20):
        while not condition():  # noqa: ASYNC110
            await asyncio.sleep(0.002)


def fill_disk(store):
    """Every write fails from now on, as SQLite's own error."""
    store.db.execute("PRAGMA query_only = ON")


def free_disk(store):
    store.db.execute("PRAGMA query_only = OFF")


class MemoryLink:
    """Stands where the broker does, with the plant behind it. It outlives controllers."""

    def __init__(self, site=SITE, stock=STOCK):
        self.receiver = None
        self.connected = False
        self.confirming = True
        self.events, self.commands, self.statuses, self.acked, self.confirms = [], [], [], [], []
        self.plant = Plant(site, stock, publish=self._deliver, speed=SPEED)
        self.plant_runs = True
        self._announced = []

    async def run(self, receiver, will):
        self.receiver = receiver
        self.connect()
        try:
            while True:
                await asyncio.sleep(0.001)
                if self.plant_runs:
                    while self._announced:
                        self.plant.event(self._announced.pop(0), self.plant.now_s)
                    self.plant.advance(self.plant.now_s + 0.001 * SPEED)
        finally:
            self.connected = False

    def connect(self):
        self.connected = True
        self.receiver.on_connect()

    def disconnect(self):
        self.connected = False
        self.receiver.on_disconnect("the cable is out")

    def post(self, message):
        self.receiver.on_request(message, lambda: self.acked.append(message.id))

    def heard(self, kind, name):
        return [event for event in self.events if (event.type, event.id) == (kind, name)]

    def send_command(self, command):
        if self.connected:
            self.commands.append(command)
            self.plant.command(command, self.plant.now_s)

    def send_event(self, payload, confirm):
        if self.connected:
            self.events.append(event := decode_event(payload))
            self._announced.append(event)
            if self.confirming:
                asyncio.get_running_loop().call_soon(confirm)
            else:
                self.confirms.append(confirm)

    def send_status(self, status):
        if self.connected:
            self.statuses.append(status)

    def _deliver(self, state):
        if self.connected:
            self.receiver.on_state(state)


@dataclass
class Rig:
    service: Service
    store: SqliteStore
    link: MemoryLink
    metrics: Metrics
    running: asyncio.Task


@asynccontextmanager
async def running(location=":memory:", link=None, site=SITE, stock=STOCK):
    link, store, metrics = link or MemoryLink(site, stock), await open_store(location), Metrics()
    service = Service(site, store, link, stock=stock, speed=SPEED, stopwatch=metrics.stopwatch)
    metrics.watch(service)
    try:
        await service.start()
        task = asyncio.create_task(service.run())
        await service.wait_ready()
        try:
            yield Rig(service, store, link, metrics, task)
        finally:
            if not task.done():
                service.stop()
                await task
            elif not task.cancelled():
                task.result()
    finally:
        await store.close()
