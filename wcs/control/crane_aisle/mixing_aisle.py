"""A crane aisle with a mixing station, where loads may share a pallet."""

from functools import partial

from wcs.control.crane_aisle.aisle import CraneAisle
from wcs.control.crane_aisle.crane import Crane
from wcs.control.crane_aisle.mixing_crane import MixingCrane
from wcs.control.crane_aisle.sharing import bring_riders
from wcs.control.devices.device import Device
from wcs.control.errors import Wait
from wcs.inventory.load import Load
from wcs.policies.views import CraneAisleView
from wcs.site.places import Place


class MixingAisle(CraneAisle):
    crane: MixingCrane

    def _build_crane(self, view: CraneAisleView) -> Crane:
        floor, spec = self.floor, view.spec.mixing
        assert spec is not None
        crane = MixingCrane(floor, view, self.infeed, self.outfeed, spec)
        self.mixer = crane.mixer
        self.devices.append(self.mixer)
        floor.on_stock.append(self._stock_changed)
        if view.spec is next(aisle for aisle in floor.site.crane_aisles if aisle.mixing):
            floor.on_move.append(partial(bring_riders, floor))  # once for the whole site
        return crane

    def changed(self, place: Place) -> None:
        super().changed(place)
        self.mixer.wake()
        if place.kind == "slot":
            self.crane.shelves.changed(place)

    def _stock_changed(self, load: Load) -> None:
        """A store that a pallet was fetched for, or that had no room, may have been cancelled."""
        if load.joins or self.crane.stuck:
            self.changed(self.infeed.line)

    def can_store(self) -> bool:
        has_slot = any(tier.spare > 0 for tier in self.rack.tiers)
        return super().can_store() and (has_slot or not self.mixer.down)

    def _is_shared(self, load: Load) -> bool:
        return len(self.floor.inventory.pallet_of(load)) > 1

    def obstacle(self, load: Load, place: Place) -> Wait | None:
        needs_mixer = self.mixer.down and self._is_shared(load)
        return super().obstacle(load, place) or (self.mixer.why() if needs_mixer else None)

    def mover(self, place: Place) -> Device | Wait:
        mixer = self.mixer
        if place.kind == "mixing" and (not mixer.is_at_rest or mixer.work_on(mixer.pallets[0])):
            return self.crane if mixer.usable and not (mixer.record.step or mixer.wait) else mixer
        idle = self.crane.usable and not self.crane.record.step
        return (place.kind == "infeed" and idle and self.crane.stuck) or self.crane

    def why(self, load: Load, place: Place) -> Wait:
        wait, mixer = super().why(load, place), self.mixer
        queues = place.kind == "slot" and self._is_shared(load) and wait == self.crane.why()
        if queues and mixer.pallets:
            cause = self.floor.why(mixer.pallets[0]).detail
            return Wait(
                "mixer_taken", f"{load.id} shares a pallet, and {mixer.id} is taken. {cause}"
            )
        return mixer.why() if queues and (mixer.wait or not mixer.usable) else wait
