"""A pick station: call totes for its open orders, and serve them all from each tote that comes."""

from typing import Protocol

from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.records import Step
from wcs.control.stations.allocation import Allocation
from wcs.control.stations.supply import Supply
from wcs.control.stations.workstation import Workstation
from wcs.control.work import sourcing
from wcs.inventory.load import Load, Trip, expiry_unix_s
from wcs.policies.views import OrderView, StationView
from wcs.site.stations import PickStation as Spec

GIVEN_UP_AT_ONCE = 200  # lines; the rest follow by a timer, so that devices get their turn


class Area(Protocol):
    """What a station needs of its pick area."""

    allocation: Allocation
    supply: Supply

    def picked(self, step: Step, units: int | None) -> None: ...

    def give_up(self, order: OrderView, sku: str) -> None: ...

    def trip_for(self, order: OrderView, station: str) -> Trip: ...

    def onward(self, tote: Load, leaving: "Station") -> Trip | None: ...


class Station(Workstation):
    def __init__(self, floor: Floor, spec: Spec, area: Area) -> None:
        super().__init__(floor, spec, area.picked)
        self.spec, self.area, self.allocation = spec, area, area.allocation
        self.view = StationView(spec.id, floor.inventory.bound_for[spec.id])
        self._given_up, self._given_up_s = 0, floor.now_s  # how many lines, and at what time

    def _work(self) -> None:
        self._serve()
        choose = self.floor.strategy.picking.call_for
        while (orders := [o for o in self.view.orders if o.uncalled]) and not self.down:
            if self.floor.room_at(self.id) <= 0 or self._given_up >= GIVEN_UP_AT_ONCE:
                return
            top = min(order.rank[0] for order in orders)
            order = choose([order for order in orders if order.rank[0] == top])
            sku = next(iter(order.uncalled))
            if not self._call(order, sku):
                order.uncalled.pop(sku, None)

    def _call(self, order: OrderView, sku: str) -> bool:
        floor, aisles, step = self.floor, self.allocation.aisles, self.picker.record.step
        if sku not in order.needs:
            return False
        if not self.allocation.share(order, sku, 1):
            if not (step and step.order == order.id and step.sku == sku):
                self._give_up(order, sku)
            return False
        if (units := self.lacking(sku)) <= 0:
            return False
        called = self.view.called
        first = sourcing.next_out(floor, aisles, sku, lambda x: x.quantity and x not in called)
        if tote := sourcing.cheapest(floor, aisles, first, units):
            floor.set_trip(tote, self.area.trip_for(order, self.id))
        return tote is not None

    def _give_up(self, order: OrderView, sku: str) -> None:
        floor = self.floor
        if self._given_up_s != floor.now_s:
            self._given_up, self._given_up_s = 0, floor.now_s
        self._given_up += 1
        if self._given_up == GIVEN_UP_AT_ONCE:
            floor.at(floor.now_s, self._go_on)
        self.area.give_up(order, sku)

    def _go_on(self) -> None:
        self._given_up = 0
        self.wake()

    def lacking(self, sku: str) -> int:
        """Units that its orders may have, beyond what the totes on their way here hold."""
        coming = sum(map(self.allocation.units_in, self._coming(sku)))
        wanted = sum(self.allocation.share(order, sku, coming + 1) for order in self.view.orders)
        return wanted and wanted - coming

    @property
    def will_empty_a_tote(self) -> bool:
        """Whether its orders want all that one of the totes on their way here holds."""
        for tote in () if self.down else self.view.called:
            if tote.trip and tote.trip.returns and not tote.trip.count and not self._stuck(tote):
                sku, units = tote.sku or "", tote.quantity or 0
                shares = (self.allocation.share(order, sku, units) for order in self.view.orders)
                if self.floor.is_usable(tote) and sum(shares) >= units:
                    return True
        return False

    def _coming(self, sku: str) -> list[Load]:
        return [tote for tote in self.view.called if tote.sku == sku and not self._stuck(tote)]

    def _stuck(self, tote: Load) -> bool:
        return sourcing.is_stuck(self.floor, self.allocation.aisles, tote)

    def recall_useless(self) -> None:
        """Free the places of totes that cannot come, or that nothing wants any more."""
        for tote in list(self.view.called):
            if tote.trip and tote.trip.returns and self.floor.is_in_rack(tote):
                ordered = any(tote.sku in order.needs for order in self.view.orders)
                wanted = tote.trip.count or (ordered and self.floor.is_usable(tote))
                if not wanted or self.down or self._stuck(tote):
                    self.let_go(tote)

    def _serve(self) -> None:
        tote = self.head(self.id)
        if tote is None or tote.id in self.floor.in_hand or self.picker.record.step:
            return
        if self.counts(tote) or (not self.picker.down and self._takes_from(tote)):
            return
        if tote.quantity == 0 and tote.sku is not None and not tote.reserved:
            self.let_go(tote, self.area.supply.emptied(tote, self.id, self.floor.now_s))
        else:
            self.let_go(tote, self.area.onward(tote, self))

    def _takes_from(self, tote: Load) -> bool:
        """Whether an order wants units of it. The take begins when it can."""
        if tote.sku is None or not (units := self.allocation.units_in(tote)):
            return False
        before = self._expiring_before(tote, tote.sku)
        for order in sorted(self.view.orders, key=lambda order: order.rank):
            share = self.allocation.share(order, tote.sku, before + units)
            share, before = share - before, max(0, before - share)
            if share > 0:
                if self.picker.can_handle(tote):
                    self.picker.take(tote, order.id, min(share, units))
                return True
        return False

    def _expiring_before(self, tote: Load, sku: str) -> int:
        """Units on their way here that must be used up first."""
        if sku not in self.floor.inventory.perishable:
            return 0
        expiry_s = expiry_unix_s(tote.expires)
        older = [other for other in self._coming(sku) if expiry_unix_s(other.expires) < expiry_s]
        return sum(map(self.allocation.units_in, older))

    def why_not_served(self, order: OrderView) -> Wait | None:
        """None if no tote holds anything for it."""
        floor, step = self.floor, self.picker.record.step
        if not self.picker.usable or (step and step.order == order.id):
            return self.picker.why()
        if tote := next((t for t in self.view.called if t.sku in order.needs), None):
            return floor.why(tote)
        if device := self.cut_off_by():
            return device.why()
        if floor.room_at(self.id) <= 0:
            return Wait("station_full", f"Every place at {self.id} is kept for another tote.")
        for sku in (sku for sku in order.needs if self.allocation.share(order, sku, 1)):
            for tote in floor.inventory.by_sku[sku].values():
                if self.allocation.units_in(tote):
                    return Wait("awaiting_tote", f"{sku} is in {tote.id}. {floor.why(tote).detail}")
        return None
