"""A planned design as a site file."""

import re
import sys
from pathlib import Path

from pydantic import ValidationError

from adapters.cli.endings import Mistake
from adapters.files.site_writer import write_site
from wcs.planning.design.brief import Brief
from wcs.planning.design.designs import Design
from wcs.site.site import MAX_SLOTS, Site


def write_design(brief: Brief, design: Design, verified: bool, path: Path) -> None:
    name = re.sub(r"[^A-Za-z0-9_-]+", "-", path.stem).strip("-")[:64] or "planned"
    aisles = tuple(design.aisle(brief.equipment, n) for n in range(1, design.aisles + 1))
    try:
        site = Site(name=name, strategy="adaptive", shuttle_aisles=aisles)
    except ValidationError:
        cure = "Lower need.slots, or leave out --write-site."
        raise Mistake(f"{path}: a site holds {MAX_SLOTS:,} slots at most. {cure}") from None
    command = "wcs plan design --verify" if verified else "wcs plan design"
    purpose = f"{brief.need.slots:,} slots and {brief.need.rate:,.0f} stores an hour"
    write_site(path, site, f"Sized by `{command}` for {purpose}, with as many retrievals.")
    print(f"The site is in {path}.", file=sys.stderr)
