"""Netting: what the released orders and the safety stock need, less what totes hold or will."""

from collections.abc import Callable, Iterable

from wcs.control.aisle import Aisle
from wcs.control.floor import Floor
from wcs.control.records import Refill
from wcs.control.stations.area import PickArea
from wcs.control.work import sourcing
from wcs.inventory.load import Load, expiry_unix_s
from wcs.policies.replenishment import Outlook, Shortfall


class Refills:
    def __init__(
        self,
        floor: Floor,
        area: PickArea,
        aisles: dict[str, Aisle],
        records: Iterable[Refill],
        outlook: Callable[[], Outlook],
        on_end: Callable[[str], None],
    ) -> None:
        self.floor, self.area, self.aisles, self._outlook = floor, area, aisles, outlook
        self.catalogue, self._on_end = floor.site.catalogue, on_end
        self.open = {r.id: r for r in sorted(records, key=lambda record: record.since_s)}
        # That they will fill.
        self.totes = sum([self.catalogue.of(r.id).totes_for(r.units) for r in self.open.values()])
        self.pending = len(self.open)  # leaves out those whose amount is being chosen afresh
        self._to_net = dict.fromkeys(self.open)

    def is_source(self, pallet: Load) -> bool:
        stored = pallet.location and pallet.aisle in self.aisles and not pallet.reserved
        good = pallet.quantity and stored and self.floor.is_usable(pallet)
        return bool(good) and not sourcing.is_walled_in(self.floor, pallet)

    def pallets(self, sku: str) -> list[Load]:
        """In the order of their use: the first to expire, and opened pallets before whole ones."""
        loads = self.floor.inventory.by_sku.get(sku, {}).values()
        return sorted(
            filter(self.is_source, loads), key=lambda p: (expiry_unix_s(p.expires), p.quantity)
        )

    def look_at(self, sku: str) -> None:
        self._to_net[sku] = None

    def net(self) -> list[str]:
        """A wave's SKUs are netted together, so the policy sees them all. Returns those SKUs."""
        skus, self._to_net = list(self._to_net), {}
        shortfalls = []
        for sku in skus:
            packing, planned = self.catalogue.of(sku), self.units(sku)
            lack = self.area.allocation.lack(sku) + packing.safety_stock
            if lack <= 0 and not planned:
                continue
            sources = self.pallets(sku)
            pallets = [pallet.quantity or 0 for pallet in sources]
            stocked = sum(pallets)
            if (units := min(lack, stocked)) > planned:
                self._set(sku, 0, keep_turn=True)
                shortfalls.append(Shortfall(sku, units, packing, pallets))
            elif lack <= 0 and not any(p.trip and not self.floor.is_in_rack(p) for p in sources):
                self._set(sku, 0)  # more than is needed is worth it only while the pallet is out
            elif planned > stocked:
                self._set(sku, stocked)
        if shortfalls:
            amounts = self.floor.strategy.replenishment.units(shortfalls, self._outlook())
            for shortfall, units in zip(shortfalls, amounts, strict=True):
                self._set(shortfall.sku, units)
        return skus

    def units(self, sku: str) -> int:
        record = self.open.get(sku)
        return record.units if record else 0

    def decanted(self, sku: str, units: int) -> None:
        self._set(sku, max(0, self.units(sku) - units))

    def _set(self, sku: str, units: int, keep_turn: bool = False) -> None:
        if (record := self.open.get(sku)) is None:
            if not units:
                return
            record = self.open[sku] = Refill(sku, 0, self.floor.now_s)
        packing = self.catalogue.of(sku)
        self.totes += packing.totes_for(units) - packing.totes_for(record.units)
        self.pending += bool(units) - bool(record.units)
        record.units = units
        self.floor.keep(record, bool(units))
        if not units and not keep_turn:
            del self.open[sku]
            self._on_end(sku)
            self.area.sku_changed(sku)
            self.area.wake()
