"""A planned cross-aisle block as a site file."""

from pathlib import Path

from adapters.cli.plan.sites import write_planned
from wcs.planning.cross_aisle.study import Study

DIVERT_SHARE = 0.1  # of a tote's time at a station, to send it on and bring up the next


def write_design(found: Study, path: Path) -> None:
    equipment, need = found.brief.equipment, found.brief.need
    tote_s = 3600 / equipment.station_rate
    block = {
        "id": "X1",
        **found.best._asdict(),
        **equipment.model_dump(exclude={"station_rate", "conveyor"}),
        "divert_handling": round(DIVERT_SHARE * tote_s, 4),
        "station": {"handling": round((1 - DIVERT_SHARE) * tote_s, 4), "unit_handling": 0},
    }
    purpose = f"{need.slots:,} slots and {need.rate:,g} retrievals an hour"
    comment = f"Sized by `wcs plan cross-aisle` for {purpose}."
    write_planned(path, {"cross_aisle_blocks": [block]}, comment, "Plan several smaller blocks")
