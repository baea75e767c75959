"""What stands behind the totes of a pick area. Here, nothing does."""

from wcs.control.errors import Wait
from wcs.control.records import Order
from wcs.inventory.load import Load, Trip
from wcs.policies.views import OrderView


class Supply:
    def stocked(self, sku: str) -> int:
        """Units that it could bring."""
        return 0

    def take(self, order: Order, needs: dict[str, int]) -> dict[str, int]:
        """An order is released. Returns what is left of it for the pickers."""
        return needs

    def drop(self, order: Order, skus: list[str]) -> None:
        """An order has ended, with these SKUs still open."""

    def ready(self, orders: list[OrderView]) -> list[OrderView]:
        """Those that may open at a station."""
        return orders

    def will_bring(self, sku: str) -> bool:
        """An open order lacks it. If this is true, the area will hear of the SKU again."""
        return False

    def is_shipping(self, order: Order) -> bool:
        return False

    def emptied(self, tote: Load, station: str, now_s: float) -> Trip | None:
        """Where an empty tote goes: off the conveyor, at its station."""
        return Trip(station, now_s)

    def why(self, order: Order, view: OrderView) -> Wait | None:
        return None
