"""The faults of a trial. Each ends by itself, or leaves something for the operator to find."""

from collections import Counter
from collections.abc import Callable
from functools import partial

from device_emulators.codes import TOTE_NOT_EMPTY
from device_emulators.plant import Plant
from device_emulators.trials.equipment import KINDS
from device_emulators.trials.goods import WORK_S
from device_emulators.trials.host import Host
from device_emulators.trials.network import Network
from device_emulators.trials.tampering import Tampering
from wcs.protocol.events import Event
from wcs.site.layout import Layout
from wcs.site.places import Place, slot_name

CARRIERS = {name: kind for kind in KINDS for name in kind.carriers}
JAMMING = (*CARRIERS, *(name for kind in KINDS for name in kind.jamming))


class Mischief:
    def __init__(self, layout: Layout, plant: Plant, network: Network, host: Host) -> None:
        self.layout, self.plant, self.network, self.host = layout, plant, network, host
        self.faults, self.rng = plant.faults, network.rng
        self.tampering = Tampering()
        self.struck: Counter[str] = Counter()
        self.pending = 0  # faults that have not ended yet
        self._troubled: set[str] = set()
        kinds: list[Callable[[], object]] = [
            self.broker_down, self.silence, self.reboot, self.jam, self.manual, self.emergency_stop,
            self.empty_slot, self.stranger_in_slot, self.wrong_load, self.stranger_at_infeed,
            self.short_tote, self.full_outfeed, self.kill, self.full_disk, self.clock_jump,
            self.overfull_tote,
        ]  # fmt: skip
        # A trial has only some kinds, so that rare combinations get their turn.
        kinds = self.rng.sample(kinds, self.rng.randint(1, len(kinds)))
        for _ in range(self.rng.randint(3, 30)):
            self._later(self.rng.uniform(1, WORK_S), partial(self._strike, self.rng.choice(kinds)))
        if self.rng.random() < 0.5:
            self.faults.delay_arrivals(self._arrival_delay_s)

    def _later(self, delay_s: float, action: Callable[[], object]) -> None:
        def run() -> None:
            self.pending -= 1
            action()

        self.pending += 1
        self.network.after(delay_s, run)

    def _strike(self, kind: Callable[[], object]) -> None:
        self.struck[kind.__name__] += 1
        kind()

    def _spell(
        self, subject: str, switch: Callable[[bool, float], None], most_s: float = 90
    ) -> None:
        """Something is wrong for a while."""

        def end() -> None:
            self._troubled.remove(subject)
            switch(False, self.network.now_s)

        if subject not in self._troubled:
            self._troubled.add(subject)
            switch(True, self.network.now_s)
            self._later(self.rng.uniform(1, most_s), end)

    def _device(self, kinds: tuple[str, ...] | None = None) -> str:
        """More often one that is at work."""
        wired = [spec for spec in self.layout.devices.values() if spec.wired]
        names = [spec.id for spec in wired if kinds is None or spec.kind in kinds]
        devices = controller.devices if (controller := self.host.controller) else {}
        busy = [name for name in names if devices and devices[name].record.step]
        return self.rng.choice(busy if busy and self.rng.random() < 0.75 else names)

    def _arrival_delay_s(self, event: Event) -> float | None:
        self.struck["late_load"] += 1
        return None if self.rng.random() < 0.05 else 60 * self.rng.random() ** 2

    def broker_down(self) -> None:
        def switch(down: bool, now_s: float) -> None:
            self.network.up = not down
            self.host.reconnect()

        self._spell("broker", switch, 60 * self.network.speed)

    def silence(self) -> None:
        device = self._device()
        self._spell(f"link {device}", partial(self.faults.silence, device), 20 * self.network.speed)

    def reboot(self) -> None:
        down_s = self.rng.uniform(0.5, 10) * self.network.speed
        self.faults.reboot(self._device(), down_s, self.network.now_s)
        self._later(down_s + 10, lambda: None)

    def jam(self) -> None:
        self.faults.jam(self._device(JAMMING), self.network.now_s)

    def manual(self) -> None:
        device = self._device(tuple(CARRIERS))
        spec = self.layout.devices[device]
        to = CARRIERS[spec.kind].pushed_to(self.layout, spec, self.rng)

        def switch(manual: bool, now_s: float) -> None:
            self.faults.set_mode(device, "manual" if manual else "auto", now_s)
            if manual and spec.kind == "shuttle":  # first, as the push can fail a step at once
                for code in ("out_of_reach", "tier_occupied", "shuttle_not_ready"):
                    self.tampering.surprises[spec.owner, code] += 2
            if manual:
                self.faults.move_by_hand(device, to, now_s)

        self._spell(f"mode {device}", switch)

    def emergency_stop(self) -> None:
        owner = self.rng.choice(sorted({d.owner for d in self.layout.devices.values() if d.wired}))
        self._spell(f"stop {owner}", partial(self.faults.emergency_stop, owner))

    def full_outfeed(self) -> None:
        others = [name for kind in KINDS for name in kind.outfeeds(self.layout.site)]
        aisle = self.rng.choice(
            [*(a for a in self.layout.aisles if f"{a}.out" in self.layout), *others]
        )
        self.tampering.surprises[aisle, "no_room"] += 3
        self._spell(f"outfeed {aisle}", partial(self.faults.block_outfeed, aisle))

    def _stored(self) -> tuple[str, Place] | None:
        """A load in a slot; more often one that is wanted."""
        places = {load: self.layout[at] for load, at in self.plant.loads().items()}
        loads = [load for load, place in places.items() if place.kind == "slot"]
        records = controller.inventory.loads if (controller := self.host.controller) else {}
        wanted = [load for load in loads if load in records and records[load].trip]
        load = self.rng.choice(wanted or loads) if loads else None
        return (load, places[load]) if load else None

    def empty_slot(self) -> Place | None:
        if (stored := self._stored()) is None:
            return None
        self.tampering.slot(stored[1])
        self.tampering.remove(self.plant, stored[0], self.network.now_s)
        return stored[1]

    def wrong_load(self) -> None:
        if place := self.empty_slot():
            self._put_stranger(place)

    def stranger_in_slot(self) -> None:
        aisle = self.rng.choice(self.layout.site.aisles)
        tier, lane = self.rng.randint(1, aisle.tiers), self.rng.randrange(2 * aisle.columns)
        self._put_stranger(
            self.layout[slot_name(aisle.id, tier, lane, self.rng.randint(1, aisle.depth))]
        )

    def stranger_at_infeed(self) -> None:
        infeeds = [d.start for d in self.layout.devices.values() if d.kind == "infeed"]
        self._put_stranger(self.layout[self.rng.choice(infeeds)], self.rng.random() < 0.5)

    def _put_stranger(self, place: Place, unreadable: bool = False) -> None:
        name = f"X{sum(self.struck.values())}"
        if place.kind == "slot":
            if place.name in self.plant.loads().values():
                return
            self.tampering.slot(place)
        else:
            self.tampering.surprises[place.owner, "no_room"] += 1
        self.tampering.loads.add(name)
        self.faults.put_load(name, place.name, self.network.now_s, unreadable=unreadable)

    def short_tote(self) -> None:
        if (stored := self._stored()) and (units := self.plant.quantity(stored[0])):
            fewer = self.rng.choice([0, self.rng.randrange(units)])
            self.tampering.set_units(self.plant, stored[0], fewer, self.network.now_s)

    def overfull_tote(self) -> None:
        if (stored := self._stored()) and (units := self.plant.quantity(stored[0])):
            self.tampering.set_units(self.plant, stored[0], units + 2, self.network.now_s)
            for station in self.layout.site.workstations:
                self.tampering.surprises[station.id, TOTE_NOT_EMPTY] += 2

    def kill(self) -> None:
        self.host.doomed = True

    def full_disk(self) -> None:
        def switch(full: bool, now_s: float) -> None:
            self.host.disk.full = full

        self._spell("disk", switch, 20 * self.network.speed)

    def clock_jump(self) -> None:
        self.host.wall_offset_s += self.rng.uniform(-86_400, 86_400)
