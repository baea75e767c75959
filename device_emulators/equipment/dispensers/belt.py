"""The belt of a dispenser line. It moves on by one window at a time."""

from pydantic import TypeAdapter

from device_emulators.codes import WINDOW_IN_USE
from device_emulators.device import Device
from device_emulators.equipment.dispensers.crew import Crew, Memory
from device_emulators.equipment.dispensers.goods import Goods
from device_emulators.world import World
from wcs.protocol.devices import OUT_OF_REACH, Command, Fault
from wcs.site.places import DeviceSpec

Saved = tuple[str, dict[str, str], dict[str, Goods], Memory]
_SAVED = TypeAdapter(Saved)


class Belt(Device):
    """It also keeps what the line's devices and people share."""

    __slots__ = ("crew", "filling", "goods", "orders", "run_by_hand", "table", "tables", "windows")

    def __init__(self, spec: DeviceSpec, world: World) -> None:
        super().__init__(spec, world)
        self.table = next(line for line in world.site.dispenser_lines if line.id == spec.owner)
        self.tables = {each.id: each for each in self.table.dispensers()}
        self.windows = self.table.windows()
        self.orders: dict[str, str] = {}  # by window: whose pieces lie in it
        self.filling: dict[Device, int] = {}  # the zone of each dispenser that is firing
        self.run_by_hand = False  # since it last took a move
        self.goods = {
            each.sku: Goods(each.capacity, each.feeder_capacity, each.reserve)
            for each in self.tables.values()
        }
        self.crew = Crew(world, self.table, self.goods)

    def window_at(self, zone: int, turns: int = 0) -> str:
        """The one whose tail is in that zone, after so many more moves."""
        return self.windows[(self.windows.index(self.location) + turns - zone) % len(self.windows)]

    def reaches(self, zone: int, window: str | None) -> bool:
        """A window is before a zone from just before the move that takes it by, to just after.

        After a run by hand, a late command may name the coming window from its last time round.
        """
        if window == self.window_at(zone, 1):
            return not self.run_by_hand
        leaving = self.step is not None and self.step.location != self.location
        return window == self.window_at(zone) and not leaving

    def plan(self, step: Command) -> float | Fault:
        if step.op != "move":
            return super().plan(step)
        if step.location == self.location:
            return 0.0
        if step.location != (coming := self.window_at(0, 1)):
            return Fault(OUT_OF_REACH, f"The next window is {coming}.")
        for it, zone in self.filling.items():
            if it.step and it.step.location != self.window_at(zone, 1):
                return Fault(WINDOW_IN_USE, f"{it.id} is still filling {it.step.location}.")
        return self.table.window_s

    def begin(self, step: Command) -> None:
        super().begin(step)
        self.run_by_hand &= self.status == "failed"

    def apply(self, step: Command) -> None:
        self.push(step.location or "")
        self.log("move", self.location, None)

    def push(self, location: str) -> bool:
        if location not in self.windows or (self.filling and self.mode == "manual"):
            return False
        while self.location != location:
            self.run_by_hand |= self.mode == "manual"
            self.location = self.window_at(0, 1)
            self.orders.pop(self.window_at(len(self.windows) - 1), None)  # it is packed
        return True

    def save(self) -> dict[str, str]:
        saved = self.location, self.orders, self.goods, self.crew.memory
        return {"line": _SAVED.dump_json(saved).decode()}

    def restore(self, saved: dict[str, str]) -> None:
        if saved:
            location, orders, goods, memory = _SAVED.validate_json(saved.get("line", ""))
            self.push(location)
            self.orders = orders
            self.goods.update({sku: each for sku, each in goods.items() if sku in self.goods})
            self.crew.recall(memory)
