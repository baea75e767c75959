"""Everything that a run will move, decided before it starts so that a person can agree to it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from device_emulators.conformance.kinds import KINDS, AxisRow, Kind, Stops
from wcs.protocol.devices import State
from wcs.site.layout import Layout
from wcs.site.motion import Drive, travel_s
from wcs.site.places import DeviceSpec, Place
from wcs.site.stock import StockRow

# Of an axis's length. Short moves show the acceleration, and long ones the speed.
SHARES = (0.04, 0.15, 0.35, 0.65, 1.0)


@dataclass(frozen=True, slots=True)
class Axis:
    speed_key: str
    acceleration_key: str
    speed: float
    acceleration: float
    origin: str
    stops: Stops  # with their distances from the origin

    def travel_s(self, distance_m: float) -> float:
        return travel_s(distance_m, self.speed, self.acceleration)


@dataclass(frozen=True, slots=True)
class Loan:
    """A load that is picked, and dropped where it was."""

    load: str
    slot: str
    key: str
    handling_s: float


@dataclass(slots=True)
class Plan:
    spec: DeviceSpec
    home: str | None
    has_steps: bool
    axes: list[Axis] = field(default_factory=list)
    loans: list[Loan] = field(default_factory=list)
    why_no_travel: str = ""
    why_no_handling: str = ""

    @property
    def longest_s(self) -> float:
        """The longest move, in plant seconds."""
        return max((axis.travel_s(axis.stops[-1][1]) for axis in self.axes), default=0.0)

    def sentences(self) -> Iterator[str]:
        device = self.spec.id
        if not self.axes:
            yield f"{device} will not move. {self.why_no_travel}"
        for axis in self.axes:
            stops = ", ".join(name for name, _ in axis.stops)
            yield f"{device} will run at full speed between {axis.origin} and each of {stops}."
        for loan in self.loans:
            yield f"It will pick {loan.load} from {loan.slot}, and put it back."
        if self.has_steps:
            yield "It will be sent commands that it must refuse, made to fault, and reset."
        if self.axes:
            yield f"It will end at {self.home}, where it stands now."


def make_plan(
    layout: Layout, spec: DeviceSpec, state: State, stock: Sequence[StockRow] | None
) -> Plan:
    kind, at = KINDS.get(spec.kind, Kind()), layout.find(state.location)
    plan = Plan(spec, state.location, kind.has_steps)
    if not kind.axes:
        plan.why_no_travel = f"No moves are tried on a device of kind {spec.kind}."
    elif at is None or at.kind == "device" or not (kind.roams or at.owner == spec.owner):
        plan.why_no_travel = f"Its location, {state.location}, is not one that it can start from."
    elif state.loads:
        plan.why_no_travel = f"It holds {', '.join(state.loads)}, and is only moved when empty."
    else:
        table = next(table for table in layout.site.equipment if table.id == spec.owner)
        drive: Drive = getattr(table, kind.drive)
        rows = [(row, stops) for row in kind.axes if len(stops := row.stops(layout, at)) > 1]
        plan.axes = [_axis(kind.drive, drive, row, stops) for row, stops in rows]
        if not plan.axes:
            plan.why_no_travel = "The site gives it no two stops to travel between."
        else:
            plan.loans = _loans(layout, kind, drive, at, stock or ())
    if kind.borrows is None:
        plan.why_no_handling = f"A device of kind {spec.kind} cannot put a load back by itself."
    elif not plan.axes:
        plan.why_no_handling = plan.why_no_travel
    elif stock is None:
        plan.why_no_handling = "Give --stock, to name a load that it may pick and put back."
    elif not plan.loans:
        plan.why_no_handling = "The stock file has no load in a slot that it can reach."
    return plan


def _axis(name: str, drive: Drive, row: AxisRow, stops: Stops) -> Axis:
    origin, start_m = stops[0]
    chosen = sorted({max(1, round(share * (len(stops) - 1))) for share in SHARES})
    return Axis(
        f"{name}.{row.speed}",
        f"{name}.{row.acceleration}",
        getattr(drive, row.speed),
        getattr(drive, row.acceleration),
        origin,
        [(stops[n][0], stops[n][1] - start_m) for n in chosen],
    )


def _loans(
    layout: Layout, kind: Kind, drive: Drive, at: Place, stock: Sequence[StockRow]
) -> list[Loan]:
    """For each depth, the load nearest the front of the aisle that nothing stands before."""
    if kind.borrows is None:
        return []
    own = [row for row in stock if row.location.startswith(f"{at.owner}.")]
    held = {row.location: row.load for row in reversed(own)}  # a shared pallet goes by its first
    slots = [place for place in map(layout.find, held) if place and place.kind == "slot"]
    loans: dict[int, Loan] = {}
    for slot in sorted(slots, key=lambda slot: (slot.depth, slot.column, slot.tier)):
        hidden = slot.depth == 2 and f"{slot.name[:-1]}1" in held
        if slot.depth not in loans and not hidden and kind.borrows(at, slot):
            key = f"{kind.drive}.{'deep_handling' if slot.depth == 2 else 'handling'}"
            loans[slot.depth] = Loan(held[slot.name], slot.name, key, drive.handling_s(slot.depth))
    return list(loans.values())
