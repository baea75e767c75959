"""The real controller and the real plant in virtual time, driven as a WMS would."""

from device_emulators.simulation import Simulation
from wcs.protocol.work import read_request

ENDINGS = ("completed", "failed", "cancelled", "rejected")


class World(Simulation):
    def __init__(self, site, stock=(), seed=0, **more):
        self.events, self.moves = [], []
        super().__init__(
            site, stock, seed=seed, log=self.moves.append, listen=self.events.append, **more
        )

    def task(self, name, kind, /, **fields):
        self.submit(read_request("task", {"id": name, "type": kind, **fields}))

    def store(self, name, load, **fields):
        self.task(name, "store", load=load, **fields)

    def retrieve(self, name, load=None, **fields):
        self.task(name, "retrieve", load=load, **fields)

    def order(self, name, lines, **fields):
        pairs = lines.items() if isinstance(lines, dict) else lines
        lines = [{"sku": sku, "quantity": units} for sku, units in pairs]
        self.submit(read_request("order", {"id": name, "lines": lines, **fields}))

    def cancel_order(self, name, target):
        self.submit(read_request("order", {"id": name, "type": "cancel", "target": target}))

    def run_to(self, condition):
        while not condition():
            assert self.now_s < 1e5, "it never came to that"
            self.step()

    def ending(self, name):
        """The one last event of a task or order."""
        (event,) = [e for e in self.events if e.id == name and e.type.endswith(ENDINGS)]
        return event

    def outcome(self, name):
        event = self.ending(name)
        stage = event.type.partition(".")[2]
        return (stage, event.reason) if event.reason else stage

    def completed(self):
        return [e.id for e in self.events if e.type.endswith(".completed")]

    def why(self, name):
        controller = self.controller
        return controller.why(controller.tasks.get(name) or controller.orders[name])

    def where(self, load):
        return self.plant.loads().get(load)

    def steps(self, device):
        return [(m.op, m.location, m.load) for m in self.moves if m.device == device]

    def finish(self):
        super().finish()
        self.assert_settled()

    def assert_settled(self):
        """The records equal the plant, and nothing stays reserved."""
        inventory = self.controller.inventory
        loads = inventory.loads.values()
        assert {load.id: load.location for load in loads} == self.plant.loads()
        units = {load.id: load.quantity for load in loads}
        assert units == {name: self.plant.quantity(name) for name in units}
        assert not [load for load in loads if load.trip or load.reserved or load.sent_to]
        for rack in inventory.racks.values():
            assert not rack.claimed
            assert not [tier.number for tier in rack.tiers if tier.promised or tier.wanted]
