"""Which view shows which table of the site file. A new kind of equipment adds a row here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from adapters.web.room.kinds import aisles, general, rail, stations
from wcs.control.controller import Controller
from wcs.site.aisles import Aisle, CraneAisle, ShuttleAisle
from wcs.site.conveyor import Conveyor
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


KINDS: dict[type[EquipmentTable], Kind] = {
    ShuttleAisle: Kind("Aisle", "Aisles", "aisle", aisles.figures, aisles.details),
    CraneAisle: Kind("Aisle", "Aisles", "aisle", aisles.figures, aisles.details),
    Aisle: Kind("Aisle", "Aisles", figures=aisles.figures),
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
