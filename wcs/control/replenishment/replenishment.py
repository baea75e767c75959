"""Pallets behind the totes: which refill's pallet is called next, and to which decant station."""

from collections.abc import Iterable

from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.rail.rail import Rail
from wcs.control.records import Order, Refill
from wcs.control.replenishment.awaited import Awaited
from wcs.control.replenishment.empties import Empties
from wcs.control.replenishment.no_empties import NoEmpties
from wcs.control.replenishment.refills import Refills
from wcs.control.replenishment.station import DecantStation
from wcs.control.replenishment.turns import Turns
from wcs.control.replenishment.whole_pallets import WholePallets
from wcs.control.stations.area import PickArea
from wcs.control.stations.supply import Supply
from wcs.control.work import sourcing
from wcs.inventory.load import Load, Trip
from wcs.policies.replenishment import Outlook
from wcs.policies.views import OrderView
from wcs.site.pace import paired_pace


class Replenishment(Supply):
    def __init__(self, floor: Floor, area: PickArea, rail: Rail, records: Iterable[Refill]) -> None:
        self.floor, self.area, self.rail = floor, area, rail
        self.aisles = rail.aisles | area.allocation.aisles
        self.empties = Empties(floor, area.allocation.aisles)
        self.refills = Refills(floor, area, rail.aisles, records, self._outlook, self._ended)
        self.whole_pallets = WholePallets(floor, area, rail.aisles)
        self.stations = [DecantStation(floor, spec, self) for spec in floor.site.decant_stations]
        self._pace = paired_pace(floor.site)
        self._queues = {to for s in self.stations for to in (s.id, s.spec.pallet_queue)}
        self._turns, self._awaited = Turns(), Awaited()
        self._stuck: dict[str, None] = {}  # SKUs that have a pallet with no working way out
        self._no_empties = NoEmpties(floor, area, self.empties, self.refills)
        self._work = floor.run.stopwatch("replenishment", self._net_and_call)
        rail.vehicle.on_failure = self.whole_pallets.look_again
        area.allocation.keeping = self._no_empties.keeping
        floor.on_stock.append(self._changed)
        floor.on_review.append(self._review)
        for station in self.stations:
            floor.watchers[station.spec.pallet_queue].append(self._work)
        self._look_at(floor.inventory.by_sku)

    def _look_at(self, skus: Iterable[str]) -> None:
        for sku in skus:
            self.refills.look_at(sku)
        self.floor.woken[self._work] = None

    def _changed(self, load: Load) -> None:
        self._look_at([] if load.sku is None else [load.sku])
        if self.empties.sort(load) or (load.trip and load.trip.to in self._queues):
            self._wake_all()

    def _wake_all(self) -> None:
        self.floor.woken[self._work] = None
        for station in self.stations:
            station.wake()

    def _review(self) -> None:
        stuck, self._stuck = self._stuck, {}
        self._look_at(stuck)
        self._wake_all()

    def _ended(self, sku: str) -> None:
        self._turns.end(sku)
        if self._awaited.end(sku):
            self.area.wake()

    def _outlook(self) -> Outlook:
        refills, aisles = self.refills, self.area.allocation.aisles.values()
        return Outlook(
            self.floor.view.demand,
            self.floor.site.replenishment.share,
            slots=sum([aisle.rack.slots for aisle in aisles]),
            free_slots=len(self.empties.totes) - refills.totes,
            pallet_visit_s=self._pace.pallet_visit_s,
            tote_fill_s=self._pace.tote_fill_s,
            pallets_queued=refills.pending,
            totes_queued=refills.totes,
        )

    def _net(self) -> None:
        netted = dict.fromkeys(self.refills.net())
        for sku in netted:
            if sku in self.refills.open:
                self._turns.offer(sku)
            else:
                self._ended(sku)
        for station in self.stations:
            if netted and any(pallet.sku in netted for pallet in station.pallets):
                station.wake()

    def _net_and_call(self) -> None:
        self._net()
        if self.empties.are_scarce and self.refills.open:
            self.area.wake()
        self._no_empties.review()
        while self.empties.totes and (station := self._roomiest()) and (pallet := self._next()):
            trip = Trip(station.spec.pallet_queue, self.floor.now_s, returns=True)
            self.floor.set_trip(pallet, trip)
            station.wake()

    def _roomiest(self) -> DecantStation | None:
        def room(station: DecantStation) -> int:
            return self.floor.room_at(station.spec.pallet_queue)

        return max((s for s in self.stations if room(s) > 0 and not s.down), key=room, default=None)

    def _next(self) -> Load | None:
        """One pallet of a SKU is out at a time, so lots are used up in their order."""
        while (sku := self._turns.next(only_hurried=self.empties.are_scarce)) is not None:
            if not self._due(sku):
                self._turns.calm(sku)
            elif not self._called(sku) and (pallet := self._first_pallet(sku)):
                return pallet
        return None

    def _called(self, sku: str) -> Load | None:
        return next((p for station in self.stations for p in station.pallets if p.sku == sku), None)

    def _first_pallet(self, sku: str) -> Load | None:
        """One that is on its way back is waited for. One that is stuck is passed over."""
        floor, aisles, pallets = self.floor, self.rail.aisles, self.refills.pallets(sku)
        if not pallets:  # they have been walled in
            self._look_at([sku])
        for pallet in pallets:
            if not sourcing.is_stuck(floor, aisles, pallet):
                return pallet if sourcing.at_hand(floor, aisles, pallet) else None
            self._stuck[sku] = None
        return None

    def _due(self, sku: str) -> int:
        """With few empty totes, only what open orders lack, so that the totes come free again."""
        units = self.refills.units(sku)
        if units and self.empties.are_scarce:
            return max(0, min(units, self.area.allocation.lack_for(self.area.open_orders, sku)))
        return units

    # For the decant stations.

    def units_from(self, pallet: Load) -> int:
        if pallet.sku is None or not self.refills.is_source(pallet):
            return 0
        return min(self._due(pallet.sku), pallet.quantity or 0)

    def decanted(self, tote: Load, sku: str, units: int) -> None:
        self.refills.decanted(sku, units)
        self.floor.stock_changed(tote)

    def onward(self, tote: Load) -> Trip | None:
        return self.area.onward(tote) if self.floor.strategy.replenishment.pick_meanwhile else None

    # For the pick area.

    def stocked(self, sku: str) -> int:
        return sum([pallet.quantity or 0 for pallet in self.refills.pallets(sku)])

    def take(self, order: Order, needs: dict[str, int]) -> dict[str, int]:
        needs = self.whole_pallets.set_aside(order, needs)
        self._look_at(needs)
        if not self.floor.strategy.replenishment.pick_meanwhile and order.station is None:
            self._awaited.add(order.wave or "", needs)
        return needs

    def drop(self, order: Order, skus: list[str]) -> None:
        self._look_at(skus)
        for pallet in self.whole_pallets.of(order):
            self.whole_pallets.recall(pallet)

    def ready(self, orders: list[OrderView]) -> list[OrderView]:
        self._net()
        refills = self.refills.open.keys()
        if self.floor.strategy.replenishment.pick_meanwhile or self.empties.are_scarce:
            return [order for order in orders if refills.isdisjoint(order.needs)] or orders
        awaiting = self._awaited.by_wave
        return [o for o in orders if self.area.ledger.open[o.id].wave not in awaiting]

    def will_bring(self, sku: str) -> bool:
        self._look_at([sku])
        self._net()
        if sku in self.refills.open:
            self._turns.hurry(sku)
            return True
        return self._announced(sku) is not None

    def _announced(self, sku: str) -> Load | None:
        """A pallet that is worth the wait."""
        loads = self.floor.inventory.by_sku.get(sku, {}).values()
        coming = (x for x in loads if x.location is None and x.aisle in self.rail.aisles)
        return next((x for x in coming if x.quantity and self.floor.is_usable(x)), None)

    def is_shipping(self, order: Order) -> bool:
        return self.whole_pallets.is_shipping(order)

    def emptied(self, tote: Load, station: str, now_s: float) -> Trip | None:
        """It stays in the warehouse, and goes straight to a decant station that lacks one."""
        self.floor.inventory.relabel(tote, None, None, None)
        lacking = (other for other in self.stations if other.totes_lacking() > 0)
        return next((other.trip() for other in lacking if not tote.held), None)

    def why(self, order: Order, view: OrderView) -> Wait | None:
        if not view.needs:
            return next(map(self.floor.why, self.whole_pallets.of(order)), None)
        if order.station is None:
            awaited = self._awaited.by_wave.get(order.wave or "")
            held_up = awaited and not self.empties.are_scarce
            return self._why_not_decanted(next(iter(awaited or ()))) if held_up else None
        for sku in view.needs:
            if sku in self.refills.open:
                return self._why_not_decanted(sku)
            if pallet := self._announced(sku):
                return self.floor.why(pallet)
        return None

    def _why_not_decanted(self, sku: str) -> Wait:
        pallet = self._called(sku) or next(iter(self.refills.pallets(sku)), None)
        if not self.empties.totes:
            cause = "No tote is empty."
        elif pallet and (pallet.trip or self._roomiest()):
            cause = self.floor.why(pallet).detail
        else:
            cause = "No working decant station has a place free for its pallet."
        return Wait("awaiting_decant", f"{sku} has yet to be decanted. {cause}")
