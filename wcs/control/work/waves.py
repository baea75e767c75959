"""Orders gather into a wave, which is released by its size, by its age or by hand."""

from collections.abc import Callable

from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.records import Order
from wcs.protocol.events import Event
from wcs.site.site import Waves as Spec


class Waves:
    def __init__(self, floor: Floor, release: Callable[[list[Order]], None]) -> None:
        self.floor, self.spec, self._release = floor, floor.site.waves or Spec(), release
        self.gathering: dict[str, Order] = {}

    def gather(self, order: Order) -> None:
        spec = self.spec
        self.gathering[order.id] = order
        if spec.size and len(self.gathering) >= spec.size:
            self.release()
        elif spec.interval:
            self.floor.at(order.since_s + spec.interval, lambda: self._ripen(order))

    def _ripen(self, order: Order) -> None:
        if self.gathering.get(order.id) is order:
            self.release()

    def withdraw(self, order: Order) -> None:
        self.gathering.pop(order.id, None)

    def release(self) -> bool:
        """Whether there was anything to release."""
        orders, self.gathering = list(self.gathering.values()), {}
        if orders:
            detail = f"{len(orders)} orders are released, from {orders[0].id} to {orders[-1].id}."
            event = Event("wave.released", orders[0].id, quantity=len(orders), detail=detail)
            self.floor.tell(event)
            self._release(orders)
        return bool(orders)

    def why(self) -> Wait:
        spec = self.spec
        ends = [f"at {spec.size} orders"] if spec.size else []
        ends += [f"{spec.interval:g} s after its first"] if spec.interval else []
        released = ", or ".join([*ends, "by hand"])
        detail = f"Its wave has {len(self.gathering)} orders, and is released {released}."
        return Wait("wave_gathering", detail)
