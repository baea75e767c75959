"""A planned cross-aisle block as a site file."""

import re
import sys
from pathlib import Path

from pydantic import ValidationError

from adapters.cli.endings import Mistake
from adapters.files.site_writer import write_site
from wcs.planning.cross_aisle.study import Study
from wcs.site.site import Site

DIVERT_SHARE = 0.1  # of a tote's time at a station, to send it on and bring up the next


def write_design(found: Study, source: Path, path: Path) -> None:
    equipment, need = found.brief.equipment, found.brief.need
    tote_s = 3600 / equipment.station_rate
    block = {
        "id": "X1",
        **found.best._asdict(),
        **equipment.model_dump(exclude={"station_rate", "conveyor"}),
        "divert_handling": round(DIVERT_SHARE * tote_s, 4),
        "station": {"handling": round((1 - DIVERT_SHARE) * tote_s, 4), "unit_handling": 0},
    }
    name = re.sub(r"[^A-Za-z0-9_-]+", "-", path.stem).strip("-")[:64] or "planned"
    try:
        site = Site.model_validate({"name": name, "cross_aisle_blocks": [block]})
    except ValidationError as error:
        cause = error.errors()[0]
        why = " ".join([*map(str, cause["loc"][2:]), cause["msg"]])
        why = re.sub("Value error, |Input ", "", why)
        cure = "Plan it as several smaller blocks, or leave out --write-site."
        raise Mistake(f"{source}: a site cannot hold this design ({why}). {cure}") from None
    purpose = f"{need.slots:,} slots and {need.rate:,g} retrievals an hour"
    write_site(path, site, f"Sized by `wcs plan cross-aisle` for {purpose}.")
    print(f"The site is in {path}.", file=sys.stderr)
