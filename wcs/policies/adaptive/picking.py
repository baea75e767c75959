"""Which order opens where, whose tote is called next, and which tote."""

from wcs.inventory.load import Load
from wcs.policies.baseline import one_fetch_s
from wcs.policies.views import AisleView, OrderView, StationView
from wcs.site.places import Place

SHARED_LINE = 3.0  # a visit saved, against a line that is merely in the way
LINES_SEEN = 200
OVERTAKE_S = 1800.0  # orders that are due this much later cannot go first


def _near_the_front(orders: list[OrderView]) -> list[OrderView]:
    first = min(order.rank[1] for order in orders)
    return [order for order in orders if order.rank[1] <= first + OVERTAKE_S]


def best_fit(stations: list[StationView], orders: list[OrderView]) -> tuple[StationView, OrderView]:
    """Short orders first, at a station with little to do or with the same SKUs coming."""

    def cost(station: StationView, order: OrderView) -> float:
        lines = len(order.needs)
        ahead = len(station.called) + sum(min(lines, len(o.needs)) for o in station.orders)
        shared = 0
        if lines <= LINES_SEEN:
            shared = len(
                {sku for o in station.orders for sku in order.needs.keys() & o.needs.keys()}
            )
        return ahead + lines - SHARED_LINE * shared

    pairs = ((station, order) for order in _near_the_front(orders) for station in stations)
    return min(pairs, key=lambda pair: cost(*pair))


def shortest_first(orders: list[OrderView]) -> OrderView:
    """The order that is nearest to its end frees its place soonest."""
    return min(_near_the_front(orders), key=lambda order: len(order.uncalled))


def fetch_cost_s(aisle: AisleView, load: Load, place: Place, units: int) -> float:
    """The wait for its carrier too; and each further visit costs more than any choice of tote."""
    cost_s = one_fetch_s(aisle, place) + aisle.queue_s(place.tier)
    if units and load.quantity:
        further = -(-units // load.quantity) - 1
        # The tightest fit keeps the fuller totes for the larger lines.
        cost_s += aisle.cycle_s * (20 * further + (1 - min(units / load.quantity, 1.0)))
    return cost_s
