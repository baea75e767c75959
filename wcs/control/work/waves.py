"""Orders gather into a wave, which is released by its size, by its age or by hand."""

from collections.abc import Callable

from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.records import Order
from wcs.protocol.events import Event


class Waves:
    def __init__(self, floor: Floor, hand_over: Callable[[Order], None]) -> None:
        self.floor, self.spec, self._hand_over = floor, floor.site.waves, hand_over
        self.gathering: dict[str, Order] = {}

    def gather(self, order: Order) -> None:
        """An order with a priority above 0 waits for no wave."""
        spec = self.spec
        if spec is None or order.priority > 0:
            self._release([order])
            return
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

    def _release(self, orders: list[Order]) -> None:
        for order in orders:
            order.wave = orders[0].id
            self.floor.keep(order)
            self._hand_over(order)

    def why(self) -> Wait:
        spec = self.spec
        ends = [f"at {spec.size} orders"] if spec and spec.size else []
        ends += [f"{spec.interval:g} s after its first"] if spec and spec.interval else []
        released = ", or ".join([*ends, "by hand"])
        detail = f"Its wave has {len(self.gathering)} orders, and is released {released}."
        return Wait("wave_gathering", detail)
