"""A real controller, store and plant in virtual time. The plant outlives controllers."""

from device_emulators.plant import Plant
from wcs.protocol.events import decode_event
from wcs.protocol.work import read_request
from wcs.service.clerk import Clerk
from wcs.service.clock import Moment

UNIX_START_S = 1_700_000_000
STEP_S = 1.0


class Shift:
    def __init__(self, site, stock=(), saved=None):
        self.site, self.stock = site, stock
        self.events, self.repeats, self.moves = [], [], []
        self._states, self._requests = [], []
        self.build_plant(site, saved)

    def build_plant(self, site, saved):
        self.site = site
        self._states.clear()
        self.plant = Plant(
            site, self.stock, publish=self._states.append, log=self.moves.append, saved=saved
        )

    async def start(self, store):
        self.clerk = await Clerk.open(
            self.site, store, unix_time=lambda: UNIX_START_S, new_stream="first", stock=self.stock
        )
        self.controller = self.clerk.controller
        self._behind_s = self.plant.now_s - self.clerk.marks.now_s

    def task(self, name, kind, **fields):
        self._requests.append(read_request("task", {"id": name, "type": kind, **fields}))

    def order(self, name, **lines):
        lines = [{"sku": sku, "quantity": units} for sku, units in lines.items()]
        self._requests.append(read_request("order", {"id": name, "lines": lines}))

    def do(self, verb, target, **fields):
        self.controller.operate(verb(by="ana", target=target, **fields), self._moment().now_s)

    async def step(self):
        clerk, plant, moment = self.clerk, self.plant, self._moment()
        states, requests = self._states[:], self._requests[:]
        del self._states[:], self._requests[:]
        await clerk.handle(states, requests, moment)
        release = await clerk.commit(moment, clerk.marks.seq)
        self.repeats += [decode_event(event.payload) for event in release.repeats]
        for event in release.events:
            self.events.append(event)
            plant.event(event, plant.now_s)
        for command in release.commands:
            plant.command(command, plant.now_s)
        plant.advance(plant.now_s + STEP_S)

    async def tidy(self):
        while await self.clerk.tidy(self._moment(), self.clerk.marks.seq):
            pass

    async def run_for(self, seconds):
        for _ in range(round(seconds / STEP_S)):
            await self.step()

    async def run_to(self, condition):
        end_s = self.plant.now_s + 2000
        await self.step()
        while not condition():
            assert self.plant.now_s < end_s, (self.controller.alarms, self.controller.tasks)
            await self.step()

    async def finish(self):
        """Until the work has ended and every load is in a slot, where the records have it."""
        controller = self.controller
        await self.run_to(lambda: not (controller.tasks or controller.orders))
        slot = controller.floor.layout.slot
        await self.run_to(lambda: all(map(slot, self.plant.loads().values())))
        await self.run_for(5)
        assert self.recorded() == self.plant.loads()

    def recorded(self):
        return {load.id: load.location for load in self.controller.inventory.loads.values()}

    def ids(self, kind):
        return sorted(event.id for event in self.events if event.type == kind)

    def _moment(self):
        now_s = self.plant.now_s - self._behind_s
        return Moment(now_s, now_s, UNIX_START_S + self.plant.now_s)
