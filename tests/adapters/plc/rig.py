"""A plant, a PLC program and a gateway joined in memory, and interleaved tag by tag."""

import tomllib
import types
from dataclasses import replace
from random import Random

from adapters.plc.handshake import Handshake
from adapters.plc.layout import lay_out
from adapters.plc.map import PlcMap
from adapters.plc.program import Program, boot_number
from adapters.plc.values import boot_word
from device_emulators.plant import Plant
from tests.fixtures.aisle import SITE
from wcs.site.site import Site
from wcs.site.stock import StockRow

NORTH = Site.model_validate(tomllib.loads(SITE))
SHUTTLE = "A1.shuttle-1"
TICK_S = 0.02


def block_of(device=SHUTTLE, **keys):
    endpoint = {"id": "plc", "protocol": "modbus", "host": "127.0.0.1"}
    tables = {"site": "north", "endpoints": [endpoint], "devices": [{"id": device, "base": 0}]}
    return lay_out(PlcMap.model_validate(tables | keys), NORTH)[0].blocks[0]


@types.coroutine
def pause():
    yield


class Wire:
    """Takes the tags of a request in any order, and lets the other side run between them."""

    def __init__(self, cells, rng):
        self.cells, self.rng, self.under_way = cells, rng, {}

    async def read(self, tags):
        found = {}
        for tag in self.rng.sample(tags, len(tags)):
            await pause()
            found[tag] = self.cells.get(tag, "" if tag.type == "text" else 0)
        return [found[tag] for tag in tags]

    async def write(self, tags, values):
        self.under_way = dict(zip(tags, values, strict=True))
        for tag in self.rng.sample(tags, len(tags)):
            await pause()
            value = self.cells[tag] = self.under_way.pop(tag)
            if tag.type == "text":
                assert len(value.encode()) <= tag.length
            else:
                assert 0 <= value < 1 << int(tag.type[1:])


class Rig:
    def __init__(self, seed=0, device=SHUTTLE, stock=(), **keys):
        self.rng, self.block, self.device = Random(seed), block_of(device, **keys), device
        self.now_s, self.cells = 0.0, {}
        self.truths, self.told, self.handed, self.moves = [], [], [], []
        self.plc_runs = self.gateway_runs = True
        self.start_plc()
        self.connect()
        rows = [StockRow(load, location) for load, location in stock]
        self.plant = Plant(NORTH, rows, publish=self._publish, log=self.moves.append, seed=seed)

    def start_plc(self):
        self.cells.clear()
        self.program = Program(Wire(self.cells, self.rng), [self.block], NORTH.timing)
        self._plc = self._cycle()
        self._plc.send(None)

    def connect(self):
        """As after a cut or a kill: the gateway remembers nothing."""
        self.wire = Wire(self.cells, self.rng)
        self.handshake = Handshake(self.wire, [self.block], NORTH.timing, self.told.append)
        self._gateway = self._exchange()
        self._gateway.send(None)

    def send(self, command):
        self.handshake.offer(replace(command, device=self.device))

    def run(self, seconds):
        for _ in range(round(seconds / TICK_S)):
            for runs, side in ((self.plc_runs, self._plc), (self.gateway_runs, self._gateway)):
                for _ in range(self.rng.choice((0, 1, 3, 10, 40)) if runs else 0):
                    side.send(None)
            self.now_s += TICK_S
            self.plant.advance(self.now_s)

    def __getitem__(self, name):
        return self.cells[self.block.tags[name]]

    def __setitem__(self, name, value):
        self.cells[self.block.tags[name]] = value

    def _publish(self, state):
        if state.device == self.device:
            self.truths.append(replace(state, boot=boot_word(boot_number(state.boot))))
            self.program.publish(state)

    def _hand_over(self, command):
        boot = command.boot and boot_word(boot_number(command.boot))
        self.handed.append(replace(command, boot=boot))
        self.plant.command(command, self.now_s)

    async def _cycle(self):
        while True:
            await pause()
            await self.program.show()
            await self.program.scan(self.now_s, self._hand_over)

    async def _exchange(self):
        handshake = self.handshake
        while True:
            await pause()
            await handshake.poll(self.now_s)
            await handshake.deliver(self.now_s)
            await handshake.beat(self.now_s)
