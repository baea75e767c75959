"""A small plant with round numbers, and a hand on its link."""

import math
import tomllib

from device_emulators.plant import Plant
from wcs.protocol.devices import Command
from wcs.protocol.events import Event
from wcs.site.site import Site
from wcs.site.stock import StockRow

# Every drive takes 2√d s for d < 4 m, and d/2 + 2 s from there on.
# A1 stands alone; A2 is on the conveyor.
SITE = """
name = "rig"
[[shuttle_aisles]]
id = "A1"
tiers = 3
columns = 10
depth = 2
tier_heights = [1.0, 3.0, 0.5]
column_width = 1.0
shuttles = 2
buffer_capacity = 1
shuttle = { speed = 2, acceleration = 1, handling = 4, deep_handling = 6 }
tote_lift = { speed = 2, acceleration = 1, handling = 1, capacity = 2 }
shuttle_lift = { speed = 2, acceleration = 1, handling = 5 }
[[shuttle_aisles]]
id = "A2"
tiers = 1
columns = 4
tier_height = 1.0
column_width = 1.0
shuttles = 1
shuttle = { speed = 2, acceleration = 1, handling = 4 }
tote_lift = { speed = 2, acceleration = 1, handling = 1 }
[[crane_aisles]]
id = "C1"
tiers = 3
columns = 20
tier_height = 2.0
column_width = 1.0
crane = { speed = 2, acceleration = 1, lift_speed = 1, lift_acceleration = 1, handling = 10 }
[conveyor]
length = 40
speed = 2
handling = 1
capacity = 3
buffer_capacity = 2
aisles = { A2 = 10 }
exit = 36
[[stations]]
id = "S1"
position = 20
buffer_capacity = 2
handling = 4
unit_handling = 0.5
"""
SHUTTLE, LIFT = "A1.shuttle-1", "A1.shuttle-lift"


def site(text=SITE):
    return Site.model_validate(tomllib.loads(text))


class Rig:
    def __init__(self, *stock, text=SITE, terse=True, **options):
        self.states, self.moves, self.last = [], [], {}
        rows = [StockRow(*row) for row in stock]
        self.plant = Plant(
            site(text), rows, publish=self._hear, log=self.moves.append, terse=terse, **options
        )
        self.faults = self.plant.faults
        self.wait(0)

    def _hear(self, state):
        self.states.append(state)
        self.last[state.device] = state

    @property
    def now(self):
        return self.plant.now_s

    @property
    def log(self):
        return [(m.op, m.location, m.load, m.start, m.end) for m in self.moves]

    def wait(self, seconds):
        self.plant.advance(self.now + seconds)

    def settle(self):
        while self.plant.next_wake_s < math.inf:
            self.plant.advance(self.plant.next_wake_s)

    def send(self, device, op, location=None, load=None, **fields):
        """A command that is next in turn, unless `fields` say otherwise."""
        state = self.last[device]
        fields = {"boot": state.boot, "epoch": 1, "seq": state.seq + 1} | fields
        command = Command(op, location=location, load=load, device=device, **fields)
        self.plant.command(command, self.now)

    def do(self, device, *step, **fields):
        """Run a step, and return its fault code or "done"."""
        self.send(device, *step, **fields)
        self.settle()
        return self.outcome(device)

    def outcome(self, device):
        state = self.last[device]
        return state.fault.code if state.fault else state.status

    def announce(self, load, location="A1.in", **fields):
        event = Event("task.accepted", "t", "store", load, location, **fields)
        self.plant.event(event, self.now)
