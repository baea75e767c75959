"""Cross shuttles and a block's lifts. Each has a fixed list of stops along one axis."""

from device_emulators.equipment.carrier import Carrier, reach
from device_emulators.world import World
from wcs.site.cross_aisle import CrossAisleBlock, LiftPair
from wcs.site.motion import Drive
from wcs.site.places import DeviceSpec, Place

Stops = dict[str, float]  # metres along the axis, by location


def pair_of(spec: DeviceSpec, world: World) -> tuple[CrossAisleBlock, LiftPair]:
    blocks = world.site.cross_aisle_blocks
    return next((block, pair) for block in blocks for pair in block.pairs if pair.id == spec.owner)


class LineCarrier(Carrier):
    __slots__ = ("drive", "stops")

    REACH = reach(pick=set(), drop=set())  # by name here, and not by kind of place

    def __init__(
        self, spec: DeviceSpec, world: World, drive: Drive, capacity: int, pick: Stops, drop: Stops
    ) -> None:
        super().__init__(spec, world, drive, capacity)
        self.drive = drive
        self.stops = {"pick": pick, "drop": drop, "move": pick | drop}

    def reaches(self, place: Place, op: str) -> bool:
        return place.name in self.stops[op]

    def travel_s(self, to: Place) -> float:
        metres = self.stops["move"]
        return self.drive.travel_s(abs(metres[to.name] - metres[self.at.name]))


class CrossShuttle(LineCarrier):
    __slots__ = ()

    def __init__(self, spec: DeviceSpec, world: World) -> None:
        block = next(b for b in world.site.cross_aisle_blocks if b.id == spec.owner)
        tier = world.floor.layout[spec.start].tier

        def stops(at_aisles: str, at_lifts: str) -> Stops:
            aisles = {f"{a.id}.{tier}.{at_aisles}": a.position for a in block.racks}
            return aisles | {f"{p.id}.{tier}.{at_lifts}": p.position for p in block.pairs}

        super().__init__(
            spec, world, block.cross_shuttle, 1, stops("out", "in"), stops("in", "out")
        )


def _landings(block: CrossAisleBlock, pair: LiftPair, end: str) -> Stops:
    return {f"{pair.id}.{n + 1}.{end}": n * block.tier_height for n in range(block.tiers)}


class BlockStorageLift(LineCarrier):
    __slots__ = ()

    def __init__(self, spec: DeviceSpec, world: World) -> None:
        block, pair = pair_of(spec, world)
        foot, lift = {f"{pair.id}.in": 0.0, pair.returns: 0.0}, block.lift
        super().__init__(spec, world, lift, lift.capacity, foot, _landings(block, pair, "in"))


class BlockRetrievalLift(LineCarrier):
    __slots__ = ()

    def __init__(self, spec: DeviceSpec, world: World) -> None:
        block, pair = pair_of(spec, world)
        foot, lift = {f"{pair.id}.out": 0.0, f"{pair.station}.in": 0.0}, block.lift
        super().__init__(spec, world, lift, lift.capacity, _landings(block, pair, "out"), foot)
