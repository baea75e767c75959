"""Which view shows which table of the site file. A new kind of equipment adds a row here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from adapters.web.room.kinds import aisles, cross_aisle, dispensers, general, rail, stations
from wcs.control.controller import Controller
from wcs.site.aisles import Aisle, CraneAisle, ShuttleAisle
from wcs.site.conveyor import Conveyor
from wcs.site.cross_aisle import CrossAisleBlock, LiftPair
from wcs.site.dispensers import DispenserLine
from wcs.site.rail import DecantStation, Rail
from wcs.site.stations import PickStation
from wcs.site.table import EquipmentTable


@dataclass(frozen=True, slots=True)
class Kind:
    """Its functions are given the controller and the equipment's own table."""

    title: str
    tab: str  # of the navigation, and its card in the overview
    view: str = "general"  # a script in static/views/kinds/
    # Its columns in the overview, by heading. A float is a share, and is drawn as a bar.
    figures: Callable[[Controller, Any], dict[str, float]] = general.figures
    # What its view needs beyond the devices and the lines. It is read five times a second.
    details: Callable[[Controller, Any], dict[str, Any]] = general.details
    # Of equipment too large to send whole: the topic `part/<id>.<n>`, counted from 1.
    part: Callable[[Controller, Any, int], dict[str, Any] | None] | None = None


KINDS: dict[type[EquipmentTable], Kind] = {
    CrossAisleBlock: Kind(
        "Block", "Aisles", "block", cross_aisle.figures, cross_aisle.details, cross_aisle.tier
    ),
    ShuttleAisle: Kind("Aisle", "Aisles", "aisle", aisles.figures, aisles.details),
    CraneAisle: Kind("Aisle", "Aisles", "aisle", aisles.figures, aisles.details),
    Aisle: Kind("Aisle", "Aisles", figures=aisles.figures),
    LiftPair: Kind("Lifts", "Lifts", "lifts", cross_aisle.pair_figures, cross_aisle.pair_details),
    DispenserLine: Kind(
        "Line", "Dispensers", "line", dispensers.figures, dispensers.details, dispensers.section
    ),
    PickStation: Kind("Station", "Stations", "station", stations.pick_figures, stations.pick),
    DecantStation: Kind(
        "Decant station", "Stations", "station", stations.decant_figures, stations.decant
    ),
    Rail: Kind("Rail", "Transport", "rail", rail.figures, rail.details),
    Conveyor: Kind("Conveyor", "Transport"),
    EquipmentTable: Kind("Equipment", "Equipment"),
}


def kind_of(table: EquipmentTable) -> Kind:
    """The row of its own class, or else of the nearest that it derives from."""
    return next(KINDS[each] for each in type(table).__mro__ if each in KINDS)
