"""The pieces of one SKU that a line really has."""

from dataclasses import dataclass

from wcs.site.dispensers import Dispenser, Stage


@dataclass(slots=True)
class Goods:
    channel: int
    feeder: int
    reserve: int | None  # None never runs out

    def at_hand(self, table: Dispenser, stage: Stage, asked: int) -> tuple[int, bool]:
        """How many a restock can move, and whether it is the room that allows no more."""
        source = self.feeder if stage == "channel" else self.reserve
        room = max(0, table.capacity_of(stage) - getattr(self, stage))
        there = asked if source is None else min(asked, source)
        return min(there, room), room < there

    def restock(self, stage: Stage, pieces: int) -> None:
        if stage == "channel":
            self.channel, self.feeder = self.channel + pieces, max(0, self.feeder - pieces)
        else:
            self.feeder += pieces
            self.reserve = None if self.reserve is None else max(0, self.reserve - pieces)
