"""Pallets behind the totes: which refill's pallet is called next, and to which decant station."""

from collections.abc import Iterable
from itertools import chain

from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.rail.rail import Rail
from wcs.control.records import Order, Refill
from wcs.control.replenishment import pace
from wcs.control.replenishment.empties import Empties
from wcs.control.replenishment.refills import Refills
from wcs.control.replenishment.station import DecantStation
from wcs.control.replenishment.whole_pallets import WholePallets
from wcs.control.stations.area import PickArea
from wcs.control.stations.supply import Supply
from wcs.control.work import sourcing
from wcs.inventory.load import Load, Trip
from wcs.policies.replenishment import Outlook
from wcs.policies.views import OrderView

EXPIRY_ROUND_WALL_S = 3600.0


class Replenishment(Supply):
    def __init__(self, floor: Floor, area: PickArea, rail: Rail, records: Iterable[Refill]) -> None:
        self.floor, self.area, self.rail = floor, area, rail
        self.aisles = rail.aisles | area.allocation.aisles
        self.empties = Empties(floor, area.allocation.aisles)
        self.refills = Refills(floor, area, rail.aisles, records, self._outlook)
        self.whole_pallets = WholePallets(floor, area, rail.aisles)
        self.stations = [DecantStation(floor, spec, self) for spec in floor.site.decant_stations]
        self._pallet_s = pace.pallet_visit_s(rail)
        self._tote_s = pace.tote_fill_s(floor.site, area.allocation.aisles.values())
        self._hurried: dict[str, None] = {}  # SKUs that open orders wait for
        self._awaited: dict[str, set[str]] = {}  # by wave, the SKUs that may not be decanted yet
        self._work = floor.run.stopwatch("replenishment", self._net_and_call)
        rail.vehicle.on_failure = self.whole_pallets.look_again
        floor.on_stock.append(self._changed)
        floor.on_review.append(self._wake_all)
        floor.watches.append(self._watch_expiry)
        for station in self.stations:
            floor.watchers[station.spec.pallet_queue].append(self._work)
        self._look_at(floor.inventory.by_sku)

    def _look_at(self, skus: Iterable[str]) -> None:
        for sku in skus:
            self.refills.look_at(sku)
        self.floor.woken[self._work] = None

    def _changed(self, load: Load) -> None:
        self._look_at([] if load.sku is None else [load.sku])
        if self.empties.sort(load) or (load.trip and load.trip.returns):
            self._wake_all()

    def _wake_all(self) -> None:
        self.floor.woken[self._work] = None
        for station in self.stations:
            station.wake()

    def _watch_expiry(self) -> None:
        """Nothing is sent when stock expires, and yet it may leave the totes below safety."""
        floor = self.floor
        floor.at(floor.now_s + floor.wall_s(EXPIRY_ROUND_WALL_S), self._watch_expiry, wall=True)
        self._look_at(sorted(floor.inventory.perishable))

    def _outlook(self) -> Outlook:
        refills, aisles = self.refills, self.area.allocation.aisles.values()
        return Outlook(
            self.floor.view.demand,
            self.floor.site.replenishment.share,
            slots=sum([aisle.rack.slots for aisle in aisles]),
            free_slots=len(self.empties.totes) - refills.totes,
            pallet_visit_s=self._pallet_s,
            tote_fill_s=self._tote_s,
            pallets_queued=sum([bool(refill.units) for refill in refills.open.values()]),
            totes_queued=refills.totes,
        )

    def _net(self) -> None:
        netted = self.refills.net()
        for station in self.stations:
            if netted and any(pallet.sku in netted for pallet in station.pallets):
                station.wake()

    def _net_and_call(self) -> None:
        self._net()
        self._mind_the_empties()
        while self.empties.totes and (station := self._roomiest()) and (pallet := self._next()):
            trip = Trip(station.spec.pallet_queue, self.floor.now_s, returns=True)
            self.floor.set_trip(pallet, trip)
            station.wake()

    def _mind_the_empties(self) -> None:
        if self.empties.are_scarce and self.refills.open:
            self.area.wake()
        if self.empties.totes or not self.refills.open:
            self.floor.alarms.end("no_empty_totes", "site")
        else:
            detail = "SKUs wait to be decanted, and no tote is empty. Store some with quantity 0."
            self.floor.alarms.sound("no_empty_totes", "site", detail)

    def _roomiest(self) -> DecantStation | None:
        def room(station: DecantStation) -> int:
            return self.floor.room_at(station.spec.pallet_queue)

        return max((s for s in self.stations if room(s) > 0 and not s.down), key=room, default=None)

    def _next(self) -> Load | None:
        """One pallet of a SKU is out at a time, so lots are used up in their order."""
        floor, aisles = self.floor, self.rail.aisles
        out = {pallet.sku for station in self.stations for pallet in station.pallets}
        for sku in chain(list(self._hurried), () if self.empties.are_scarce else self.refills.open):
            if not self._due(sku):
                self._hurried.pop(sku, None)
            elif sku not in out:
                pallets = self.refills.pallets(sku)
                pallet = next((p for p in pallets if not sourcing.is_stuck(floor, aisles, p)), None)
                if pallet and sourcing.at_hand(floor, aisles, pallet):
                    return pallet
        return None

    def _due(self, sku: str) -> int:
        """With few empty totes, only what open orders lack, so that the totes come free again."""
        units = self.refills.units(sku)
        if units and self.empties.are_scarce:
            return max(0, min(units, self.area.allocation.lack(sku, self.area.is_open)))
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
            self._awaited.setdefault(order.wave or "", set()).update(needs)
        return needs

    def drop(self, order: Order) -> None:
        for pallet in self.whole_pallets.of(order):
            self.whole_pallets.recall(pallet)

    def ready(self, orders: list[OrderView]) -> list[OrderView]:
        self._net()
        refills = self.refills.open.keys()
        if self.floor.strategy.replenishment.pick_meanwhile or self.empties.are_scarce:
            return [order for order in orders if refills.isdisjoint(order.needs)] or orders
        still = ((wave, skus & refills) for wave, skus in self._awaited.items())
        self._awaited = {wave: skus for wave, skus in still if skus}
        return [o for o in orders if self.area.ledger.open[o.id].wave not in self._awaited]

    def will_bring(self, sku: str) -> bool:
        self._look_at([sku])
        self._net()
        if sku in self.refills.open:
            self._hurried[sku] = None
            return True
        # A pallet that has been announced is worth the wait.
        loads = self.floor.inventory.by_sku.get(sku, {}).values()
        return any(x.location is None and x.aisle in self.rail.aisles and x.quantity for x in loads)

    def is_shipping(self, order: Order) -> bool:
        return self.whole_pallets.is_shipping(order)

    def emptied(self, tote: Load, station: str, now_s: float) -> Trip | None:
        """It stays in the warehouse, and goes straight to a decant station that lacks one."""
        self.floor.inventory.relabel(tote, None, None, None)
        lacking = (other for other in self.stations if other.totes_lacking() > 0)
        return next((other.trip() for other in lacking if not tote.held), None)

    def why(self, order: Order, view: OrderView) -> Wait | None:
        floor, refills = self.floor, self.refills.open
        awaited = sorted(self._awaited.get(order.wave or "", ())) if order.station is None else []
        held_up = order.station is not None or awaited
        if held_up and (sku := next((s for s in chain(view.needs, awaited) if s in refills), None)):
            pallets = self.refills.pallets(sku)
            if not self.empties.totes:
                cause = "No tote is empty."
            elif pallets and (pallets[0].trip or self._roomiest()):
                cause = floor.why(pallets[0]).detail
            else:
                cause = "No working decant station has a place free for its pallet."
            return Wait("awaiting_decant", f"{sku} has yet to be decanted. {cause}")
        if not view.needs and (pallets := self.whole_pallets.of(order)):
            return floor.why(pallets[0])
        return None
