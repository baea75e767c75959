"""A world with heartbeats and deadlines, a link that a test can tamper with, and restarts."""

from adapters.store.codec import KINDS, decode_record, encode_record
from device_emulators.plant import Plant
from tests.control.world import World
from wcs.control.controller import Controller
from wcs.inventory.load import Load


class RoughWorld(World):
    def __init__(self, site, stock=()):
        super().__init__(site, stock)
        self.site, self.epoch, self.commands, self.withheld = site, 1, [], []
        self.withholds = lambda state: False
        self.plant = Plant(site, stock, publish=self._publish, log=self.moves.append)
        self.faults = self.plant.faults
        self._stored = {}
        for row in stock:
            self._keep(Load.from_stock(row))
        self.restart()
        self.run_for(3)

    def _publish(self, state):
        (self.withheld if self.withholds(state) else self._states).append(state)

    def _keep(self, record):
        kind = KINDS[type(record)]
        self._stored[kind, record.id] = encode_record(kind, record)

    def restart(self):
        """From what has been stored, and nothing else."""
        records = [decode_record(kind, body) for (kind, _), body in self._stored.items()]
        history, self.epoch = self.controller.history, self.epoch + 1
        self.controller = Controller(self.site, records, epoch=self.epoch, now_s=self.now_s)
        self.controller.history.update(history)
        self._deliver()
        self.settle()

    def _deliver(self):
        if hasattr(self, "_stored"):
            out = self.controller.floor.out
            self.commands += out.commands
            for record in [record for record, kept in out.records.items() if not kept]:
                self._stored.pop((KINDS[type(record)], record.id), None)
            for record in [record for record, kept in out.records.items() if kept]:
                self._keep(record)
        super()._deliver()

    def hear(self, state):
        self._states.append(state)
        self.settle()

    def run_for(self, seconds):
        self.settle()
        self.run_until(self.now_s + seconds)

    def do(self, verb, target, **fields):
        self.controller.operate(verb(by="ana", target=target, **fields), self.now_s)
        self._deliver()
        self.settle()

    def step_of(self, device):
        return self.controller.devices[device].record.step

    def run_to_step(self, device, op):
        self.run_to(lambda: (step := self.step_of(device)) and step.op == op)

    def alarms(self):
        return sorted(self.controller.alarms)

    def ever_raised(self):
        return [event.id for event in self.events if event.type == "alarm.raised"]

    def run_out(self):
        self.settle()
        self.run_to(lambda: not (self.controller.tasks or self.controller.orders))
        self.run_for(120)

    def finish(self):
        self.run_out()
        self.assert_settled()
