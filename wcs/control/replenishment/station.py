"""A decant station: call empty totes for the pallets that are coming, and fill them one by one."""

from typing import Protocol

from wcs.control import corrections
from wcs.control.aisle import Aisle
from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.records import Step
from wcs.control.replenishment.empties import Empties
from wcs.control.stations.workstation import Workstation
from wcs.control.work import sourcing
from wcs.inventory.load import Load, Trip
from wcs.site.places import Place
from wcs.site.rail import DOCK_OUT
from wcs.site.rail import DecantStation as Spec


class Plan(Protocol):
    """What a decant station needs of replenishment as a whole."""

    empties: Empties
    aisles: dict[str, Aisle]  # of pallets and of totes

    def units_from(self, pallet: Load) -> int: ...

    def decanted(self, tote: Load, sku: str, units: int) -> None: ...

    def onward(self, tote: Load) -> Trip | None: ...


class DecantStation(Workstation):
    def __init__(self, floor: Floor, spec: Spec, plan: Plan) -> None:
        super().__init__(floor, spec, self._decanted)
        self.spec, self.plan = spec, plan
        self.add_queue(spec.pallet_queue, spec.pallet_queue, "rail.vehicle")
        self.pallets = floor.inventory.bound_for[spec.pallet_queue]  # here, or on their way
        self.totes = floor.inventory.bound_for[spec.id]

    def _work(self) -> None:
        self._recall_useless()
        if self.picker.record.step is None:
            self._serve()
        for _ in range(self.totes_lacking()):
            if (tote := self.plan.empties.nearest()) is None:
                return
            self.floor.set_trip(tote, self.trip())

    def trip(self) -> Trip:
        """For an empty tote, as urgent as the most urgent pallet."""
        priority = max([p.trip.priority for p in self.pallets if p.trip], default=0)
        return Trip(self.id, self.floor.now_s, priority, returns=True)

    def totes_lacking(self) -> int:
        """How many more it wants and has places for."""
        room = self.floor.room_at(self.id)
        return 0 if room <= 0 or self.down else min(room, self._totes_wanted() - len(self.totes))

    def _totes_wanted(self) -> int:
        packing, units_from = self.floor.site.catalogue.of, self.plan.units_from
        return sum([packing(p.sku or "").totes_for(units_from(p)) for p in self.pallets])

    def _recall_useless(self) -> None:
        floor, plan, down = self.floor, self.plan, self.down
        for load in [*self.pallets, *self.totes]:
            if floor.is_in_rack(load):
                counted = load.trip and load.trip.count
                wanted = counted or plan.units_from(load) or plan.empties.is_one(load)
                if not wanted or down or sourcing.is_stuck(floor, plan.aisles, load):
                    self.let_go(load)

    def _serve(self) -> None:
        floor, plan, picker = self.floor, self.plan, self.picker
        pallet, tote = self.head(self.spec.pallet_queue), self.head(self.id)
        if tote and not plan.empties.is_one(tote):
            self.let_go(tote, plan.onward(tote))
            tote = None
        elif tote and (picker.down or not self._totes_wanted()):
            self.let_go(tote)
            tote = None
        if pallet is None or self.counts(pallet):
            return
        if picker.down or not (units := plan.units_from(pallet)):
            self.let_go(pallet, Trip(DOCK_OUT, floor.now_s) if pallet.quantity == 0 else None)
        elif tote and picker.can_handle(pallet, tote):
            per_tote = floor.site.catalogue.of(pallet.sku or "").units_per_tote
            picker.decant(pallet, tote, min(units, per_tote))

    def _decanted(self, step: Step, units: int | None) -> None:
        """Both records change in one commit, so no unit is lost or doubled."""
        floor, sku = self.floor, step.sku or ""
        pallet, tote = (floor.inventory.loads.get(name) for name in step.loads)
        if units and tote:
            lot, expires = (pallet.lot, pallet.expires) if pallet else (None, None)
            floor.inventory.relabel(tote, sku, lot, expires)
            tote.quantity = units
            if pallet:
                pallet.quantity = max(0, (pallet.quantity or 0) - units)
            detail = f"{units} of {sku} went from {step.load} into {tote.id}."
            for load in filter(None, (pallet, tote)):
                floor.keep(load)
                corrections.adjusted(floor, load, load.location, "decanted", detail)
            self.plan.decanted(tote, sku, units)
        if pallet and units is not None and units < (step.quantity or 0):
            corrections.recount(floor, pallet, None, 0, "short_pick")
        self.wake()

    def why(self, load: Load, place: Place) -> Wait:
        pallet, tote = self.head(self.spec.pallet_queue), self.head(self.id)
        here = pallet if place.name == self.spec.pallet_queue else tote
        if here and self.picker.usable and not self.picker.record.step:
            if pallet is None:
                return Wait("awaiting_pallet", f"{self.id} has an empty tote, and no pallet yet.")
            if tote is None:
                return Wait("awaiting_empty_tote", f"{self.id} has no empty tote for {pallet.id}.")
        return super().why(load, place)
