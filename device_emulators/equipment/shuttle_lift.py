"""The shuttle lift: it carries an empty shuttle from one transfer station to another."""

from device_emulators.codes import DEVICE_FULL, NOT_ON_BOARD
from device_emulators.equipment.carrier import Carrier, reach, shuttle_aisle
from device_emulators.equipment.shuttle import Shuttle
from device_emulators.equipment.timetables import between
from device_emulators.world import World
from wcs.protocol.devices import SHUTTLE_NOT_READY, TIER_OCCUPIED, Command, Fault
from wcs.site.places import DeviceSpec, Place


class ShuttleLift(Carrier):
    __slots__ = ("rider", "shuttle", "times")

    REACH = reach(pick={"transfer"}, drop={"transfer"})

    def __init__(self, spec: DeviceSpec, world: World) -> None:
        aisle = shuttle_aisle(spec, world)
        drive = aisle.shuttle_lift
        assert drive is not None
        super().__init__(spec, world, drive, 0)  # it takes no tote
        self.times = between(aisle.elevations, drive.speed, drive.acceleration)
        self.rider: Shuttle | None = None
        self.shuttle: Shuttle | None = None  # that the step names

    def travel_s(self, to: Place) -> float:
        return self.times[self.at.tier][to.tier]

    def plan(self, step: Command) -> float | Fault:
        self.shuttle = None if step.op == "move" else self._shuttle_named(step.load)
        return super().plan(step)

    def _shuttle_named(self, name: str | None) -> Shuttle | None:
        device = self.world.devices.get(name or "")
        return device if isinstance(device, Shuttle) and device.owner == self.owner else None

    def check(self, step: Command) -> Fault | None:
        shuttle, station = self.shuttle, self.goal.place
        if step.op == "drop":
            if shuttle is None or shuttle is not self.rider:
                return Fault(NOT_ON_BOARD, f"{step.load} is not on {self.id}.")
            other = shuttle.tiers_of_others().get(station.tier)
            return Fault(TIER_OCCUPIED, other) if other else None
        if self.rider is not None:
            return Fault(DEVICE_FULL, f"{self.id} carries {self.rider.id}.")
        if not shuttle or shuttle.at.tier != station.tier or shuttle.at.column != station.column:
            return Fault(SHUTTLE_NOT_READY, f"{step.load} is not at {station.name}.")
        if shuttle.step is not None:
            return Fault(SHUTTLE_NOT_READY, f"{shuttle.id} is busy.")
        if shuttle.deck.loads:
            return Fault(SHUTTLE_NOT_READY, f"{shuttle.id} is loaded.")
        return None

    def claim(self, on: bool) -> None:
        self.handling = on
        if self.shuttle is not None:
            self.shuttle.held = on or self.shuttle is self.rider

    def apply(self, step: Command) -> None:
        self.stand(self.goal.place)
        if (shuttle := self.shuttle) is None:
            self.log("move", self.location, None)
            return
        if step.op == "pick":
            self._board(shuttle)
        else:
            self.rider, shuttle.held = None, False
            shuttle.stand(self.at)
        self.log(step.op, self.location, shuttle.id)

    def _board(self, shuttle: Shuttle) -> None:
        self.rider, shuttle.held = shuttle, True
        shuttle.stand(self.deck.place)

    def sense(self) -> None:
        self.loads = (self.rider.id,) if self.rider else ()

    def announce(self) -> None:
        if self.shuttle is not None:
            self.shuttle.report()

    def save(self) -> dict[str, str]:
        return super().save() | ({"rider": self.rider.id} if self.rider else {})

    def restore(self, saved: dict[str, str]) -> None:
        super().restore(saved)
        if shuttle := self._shuttle_named(saved.get("rider")):
            self._board(shuttle)
