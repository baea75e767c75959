"""A block as a whole: it builds its parts, and answers for its cross shuttles."""

from wcs.control.aisle import Aisle
from wcs.control.cross_aisle.aisle import BlockAisle
from wcs.control.cross_aisle.cross_shuttle import CrossShuttle
from wcs.control.cross_aisle.pair import Pair
from wcs.control.cross_aisle.ways import Ways
from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.stations.area import PickArea
from wcs.control.work.orders import Orders
from wcs.inventory.load import Load
from wcs.site.cross_aisle import CrossAisleBlock
from wcs.site.places import Place


class Block:
    def __init__(self, floor: Floor, spec: CrossAisleBlock, orders: Orders) -> None:
        self.ways = ways = Ways(floor, spec)
        self.view = view = ways.view
        self.cross_shuttles = cross = [CrossShuttle(floor, ways, n) for n in ways.shuttles]
        self.pairs = [
            Pair(table, pair, ways, cross)
            for table, pair in zip(spec.pairs, view.pairs, strict=True)
        ]
        self.aisles: dict[str, Aisle] = {
            table.id: BlockAisle(table, aisle, ways, self.pairs, cross)
            for table, aisle in zip(spec.racks, view.aisles, strict=True)
        }
        self.area = PickArea(floor, orders, spec.id, self.aisles, spec.stations)
        floor.equipment[spec.id] = self

    def changed(self, place: Place) -> None:
        """No tote stands at a location of its own."""

    def review(self) -> None:
        for cross in self.cross_shuttles:
            cross.refresh()
        self.ways.wake_all()

    def why(self, load: Load, place: Place) -> Wait:
        return self.pairs[0].retrieval_lift.why()
