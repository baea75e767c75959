"""From a map's path to its site and its PLCs."""

from pathlib import Path

from adapters.cli.endings import Mistake
from adapters.files.plc_maps import read_map, site_of_map
from adapters.files.reading import NO_FLAGS, Reading
from adapters.plc.layout import Plc, lay_out
from adapters.plc.map import MapError, PlcMap
from wcs.site.site import Site


def load_plcs(
    path: Path, site: Site | None = None, reading: Reading = NO_FLAGS
) -> tuple[Site, list[Plc]]:
    """A site that is given must have the name of the map's own."""
    plc_map = read_map(path, PlcMap, reading)
    own = site_of_map(path, plc_map.site, reading)
    if site is not None and site.name != own.name:
        raise Mistake(f"{path}, site: the map is for {own.name}, not {site.name}. Name the same.")
    try:
        plcs = lay_out(plc_map, site or own)
    except MapError as error:
        raise Mistake(f"{path}, {error}") from None
    return site or own, [Plc(plc.endpoint.beside(path.parent), plc.blocks) for plc in plcs]
