"""The pieces of each SKU in its channels, its feeder and the reserve."""

from collections.abc import Callable, Iterable

from wcs.control.errors import Refusal
from wcs.control.floor import Floor
from wcs.control.records import DispenserStock
from wcs.policies.restocking import STAGES, is_low
from wcs.protocol.events import Event
from wcs.site.dispensers import DispenserLine, Holder, Stage
from wcs.site.places import UNLIMITED


class Stock:
    def __init__(
        self, floor: Floor, spec: DispenserLine, records: Iterable[DispenserStock]
    ) -> None:
        """A SKU that is new to the line starts with its channels and its feeder full."""
        self.floor, self.spec = floor, spec
        self.dispensers = {each.sku: each for each in spec.dispensers()}
        self.on_change: list[Callable[[str], None]] = []  # given the SKU
        stored = {record.sku: record for record in records if record.line == spec.id}
        self.levels: dict[str, DispenserStock] = {}
        for sku, each in self.dispensers.items():
            self.levels[sku] = level = stored.pop(sku, None) or DispenserStock(
                f"{spec.id}\t{sku}", spec.id, sku, each.capacity, each.feeder_capacity, each.reserve
            )
            self._keep(level)
        for gone in stored.values():
            floor.keep(gone, False)
            event = Event("stock.adjusted", location=spec.id, sku=gone.sku, reason="unslotted")
            event.quantity, event.change = 0, -gone.channel - gone.feeder - (gone.reserve or 0)
            event.detail = f"{spec.id} no longer has a dispenser for {gone.sku}."
            floor.tell(event)

    def total(self, sku: str) -> int:
        if (level := self.levels.get(sku)) is None:
            return 0
        return level.channel + level.feeder + self.held(sku, "reserve")

    def held(self, sku: str, holder: Holder) -> int:
        pieces: int | None = getattr(self.levels[sku], holder)
        return UNLIMITED if pieces is None else pieces

    def location(self, sku: str, holder: Holder) -> str:
        each = self.dispensers[sku]
        return {"channel": each.id, "feeder": each.feeder, "reserve": self.spec.reserve}[holder]

    def add(self, sku: str, holder: Holder, pieces: int) -> None:
        """Below 0 to take. Taking more than is recorded shows that more was there."""
        if getattr(self.levels[sku], holder) is None:
            return
        if self.held(sku, holder) < -pieces:
            self.adjust(sku, holder, -pieces, "found")
        self._set(sku, holder, self.held(sku, holder) + pieces)

    def ran_out(self, sku: str, holder: Holder, lacking: int, reason: str) -> None:
        """It was empty with this many still on record. What has come in since then stays."""
        self.adjust(sku, holder, max(0, self.held(sku, holder) - lacking), reason)

    def adjust(self, sku: str, holder: Holder, pieces: int, reason: str) -> None:
        """A change that nobody asked for, and that the WMS therefore hears of."""
        before: int | None = getattr(self.levels[sku], holder)
        if pieces != before:
            where = self.location(sku, holder)
            event = Event("stock.adjusted", location=where, sku=sku, quantity=pieces, reason=reason)
            event.change = None if before is None else pieces - before
            event.detail = f"{where} holds {pieces} of {sku}"
            event.detail += "." if before is None else f", not {before}."
            self.floor.tell(event)
            self._set(sku, holder, pieces)

    def receive(self, sku: str, pieces: int) -> None:
        """A reserve that is not counted, and had run out, is taken to be ample again."""
        counted = self.dispensers[sku].reserve is not None
        self._set(sku, "reserve", (self.levels[sku].reserve or 0) + pieces if counted else None)

    def check_fits(self, sku: str, stage: Stage, pieces: int) -> None:
        if pieces > (most := self.dispensers[sku].capacity_of(stage)):
            raise Refusal("too_many", f"{self.location(sku, stage)} holds at most {most} pieces.")

    def _set(self, sku: str, holder: Holder, pieces: int | None) -> None:
        setattr(self.levels[sku], holder, pieces)
        self._keep(self.levels[sku])
        for listener in self.on_change:
            listener(sku)

    def _keep(self, level: DispenserStock) -> None:
        dispenser = self.dispensers[level.sku]
        for stage in STAGES:
            if is_low(dispenser, level, stage):
                level.low_since_s.setdefault(stage, self.floor.now_s)
            else:
                level.low_since_s.pop(stage, None)
        self.floor.keep(level)
