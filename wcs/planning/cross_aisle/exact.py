"""The cheapest design of all that fit the building."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import product

from wcs.planning.cross_aisle.brief import Brief, Need
from wcs.planning.cross_aisle.model import Design, Model, columns_for


def racks(brief: Brief) -> Iterator[Design]:
    """Each count of tiers and aisles, with the fewest columns that hold the stock, and all lifts.

    No other needs a look: a further column only adds cost and travel.
    """
    space = brief.space
    for tiers, aisles in product(range(1, space.tiers + 1), range(1, space.aisles + 1)):
        if (columns := columns_for(brief.need.slots, tiers, aisles)) <= space.columns:
            yield Design(tiers, aisles, columns, space.lifts)


def ranked(model: Model, brief: Brief, count: int = 1) -> list[Design]:
    """The cheapest designs, no two with the same rack; the faster first among equals."""
    price = brief.price
    found: list[Design] = []
    for floor, rack in sorted((r._replace(lifts=1).cost(price), r) for r in racks(brief)):
        if len(found) == count and floor > found[-1].cost(price):
            break
        if model.meets(rack, brief.need):
            found.append(_with_fewest_lifts(model, rack, brief.need))
            found.sort(key=lambda d: (d.cost(price), -model.throughput_per_hour(d)))
            del found[count:]
    return found


def cheapest(model: Model, brief: Brief) -> Design | None:
    return next(iter(ranked(model, brief)), None)


def _with_fewest_lifts(model: Model, rack: Design, need: Need) -> Design:
    """A further lift never slows a block, so the counts can be bisected."""
    counts = range(1, rack.lifts + 1)
    first = bisect_left(counts, True, key=lambda n: model.meets(rack._replace(lifts=n), need))
    return rack._replace(lifts=counts[first])


def cost_curve(model: Model, brief: Brief) -> dict[float, Design]:
    """The cheapest design for each tenth of the rate, up to twice it or until none fits."""
    curve = {}
    for tenths in range(1, 21):
        need = brief.need.model_copy(update={"rate": brief.need.rate * (tenths / 10)})
        if not (design := cheapest(model, brief.model_copy(update={"need": need}))):
            break
        curve[need.rate] = design
    return curve
