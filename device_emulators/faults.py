"""What goes wrong on the floor, and what people do there by hand."""

from device_emulators.arrivals import Arrivals, Delay
from device_emulators.device import JAMMED, Device
from device_emulators.equipment.carrier import Carrier
from device_emulators.floor import Load
from device_emulators.world import World
from wcs.protocol.devices import INTERRUPTED, Fault, Mode
from wcs.site.places import Place


class Faults:
    """Each method first advances the plant to `now_s`.

    Those that return a flag return False, and change nothing, if the act is physically impossible
    just now. The name of a device or location that the site lacks raises LookupError.
    """

    def __init__(self, world: World, arrivals: Arrivals) -> None:
        self._world = world
        self._arrivals = arrivals
        self._removed: dict[str, Load] = {}  # so that a load put back has its contents

    def reboot(self, device: str, down_s: float, now_s: float) -> None:
        """Cut its power. Handling that has begun either runs out by itself or comes to nothing."""
        it, agenda = self._device(device, now_s), self._world.agenda
        it.down = True
        up_s = agenda.now_s + max(down_s, 0.0)
        if it.handling and self._world.rng.random() < 0.5:
            up_s = max(up_s, it.end_s)  # the log holds no step that was quicker than physics
        elif it.step is not None:
            it.abort(Fault(INTERRUPTED, "The power failed."))
        agenda.cancel(it.restart)
        agenda.at(up_s, it.restart)
        agenda.run_until(now_s)

    def silence(self, device: str, on: bool, now_s: float) -> None:
        """It works on, but hears and publishes nothing."""
        it = self._device(device, now_s)
        if it.silent != on:
            it.silent = on
            it.report()

    def jam(self, device: str, now_s: float) -> None:
        """Fail its current step or, if it has none, its next."""
        it = self._device(device, now_s)
        if it.step is None:
            it.jammed = True
        else:
            it.abort(Fault(*JAMMED))

    def set_mode(self, device: str, mode: Mode, now_s: float) -> None:
        it = self._device(device, now_s)
        _switch(it, mode, it.halted)

    def emergency_stop(self, owner: str, on: bool, now_s: float) -> None:
        """Stop an aisle's carriers, or all the devices of equipment that has none."""
        self._world.agenda.run_until(now_s)
        devices = [it for it in self._world.devices.values() if it.owner == owner]
        if not devices:
            raise KeyError(owner)
        for it in [it for it in devices if isinstance(it, Carrier)] or devices:
            _switch(it, it.selector, on)

    def move_by_hand(self, device: str, location: str, now_s: float) -> bool:
        """Push a carrier that is in `manual`; a shuttle also onto another, free tier."""
        it = self._device(device, now_s)
        if it.mode != "manual" or not it.push(location):
            return False
        it.report()
        self._settle()
        return True

    def finish_by_hand(self, device: str, now_s: float) -> bool:
        """Complete its failed step. The status stays as it is, and the log gets the step."""
        it = self._device(device, now_s)
        step = it.unfinished
        if step is None or isinstance(it.plan(step), Fault):
            return False
        if step.op != "move" and it.check(step) is not None:
            return False
        it.unfinished = None
        it.apply(step)
        it.sense()
        it.report()
        it.announce()
        return True

    def pallet_of(self, load: str) -> list[str]:
        """It, and what rides on it."""
        found = self._world.floor.loads.get(load)
        return [load, *(rider.id for rider in (found.riders if found else ()))]

    def remove_load(self, load: str, now_s: float) -> bool:
        """What rides on it goes too, and comes back with it."""
        self._world.agenda.run_until(now_s)
        found = self._world.floor.loads.get(load)
        if found is None:
            return False
        self._world.transit.stop(load)
        self._world.floor.remove(found)
        self._removed[load] = found
        self._settle()
        return True

    def put_load(
        self,
        load: str,
        location: str,
        now_s: float,
        *,
        sku: str | None = None,
        quantity: int | None = None,
        height: float | None = None,
        unreadable: bool = False,
    ) -> bool:
        """Set a load down in a slot, at the end of a line or on a carrier.

        One that the plant knows is taken from where it is, and keeps whatever is not given.
        """
        world = self._world
        world.agenda.run_until(now_s)
        spot = world.floor.spot(location)
        it = world.floor.loads.get(load)
        stays = it is not None and it.spot is spot
        if not self._holds_loads(spot.place) or not (stays or spot.has_room):
            return False
        it = world.transit.stop(load) or it or self._removed.get(load) or Load(load)
        self._removed.pop(load, None)
        it.sku = it.sku if sku is None else sku
        it.quantity = it.quantity if quantity is None else quantity
        it.height = it.height if height is None else height
        it.unreadable = unreadable
        if not stays:
            world.floor.put(it, spot)
        self._settle()
        return True

    def set_quantity(self, load: str, quantity: int, now_s: float) -> bool:
        self._world.agenda.run_until(now_s)
        found = self._world.floor.loads.get(load)
        if found is None or quantity < 0:
            return False
        found.quantity = quantity
        return True

    def block_outfeed(self, aisle: str, on: bool, now_s: float) -> None:
        """It reports no room and takes no load, not even one that is being dropped."""
        self._world.agenda.run_until(now_s)
        spot = self._world.floor.spot(f"{aisle}.out")
        spot.blocked = on
        self._settle()

    def delay_arrivals(self, delay: Delay | None) -> None:
        """Ask `delay` how late each announced load comes. Uneven delays change their order."""
        self._arrivals.delay = delay

    def _device(self, device: str, now_s: float) -> Device:
        self._world.agenda.run_until(now_s)
        return self._world.devices[device]

    def _holds_loads(self, place: Place) -> bool:
        if place.kind == "device":
            return isinstance(self._world.devices[place.name], Carrier)
        return place.kind not in ("transfer", "loop", "missing")

    def _settle(self) -> None:
        """Let every device find out what was done behind its back."""
        for it in self._world.devices.values():
            it.notice()
            it.check_again()


def _switch(device: Device, selector: Mode, halted: bool) -> None:
    before = device.mode
    device.switch(selector, halted)
    if device.mode == before:
        return
    if device.step is None:
        device.publish()
    else:
        device.abort(Fault(INTERRUPTED, f"The mode changed to {device.mode} during the step."))
