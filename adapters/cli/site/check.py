"""`wcs check`: validate a site, and say what is in it."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, get_args

from adapters.cli.words import counted
from adapters.files.reading import Reading
from adapters.files.sites import load_site
from adapters.files.stock import read_stock
from wcs.site.catalogue import Packing
from wcs.site.dispensers import DispenserLine, DispenserMode
from wcs.site.site import Site, Waves
from wcs.site.stations import PickStation
from wcs.site.stock import StockRow
from wcs.site.table import tables_of


def run(
    site_name: str, catalogue: Path | None, stock: Path | None, reading: Reading, as_json: bool
) -> None:
    site = load_site(site_name, catalogue, reading)
    loads = _loads(read_stock(stock, site, reading)) if stock else {}
    found = _found(site) | loads
    if as_json:
        print(json.dumps(found))
        return
    print(f"{site.name} is a valid site, with strategy {site.strategy}.")
    for line in _described(site):
        print(f"  {line}")
    print(f"  Devices: {', '.join(f'{kind} {n}' for kind, n in sorted(found['devices'].items()))}")
    if loads:
        print(f"{stock} fits it: {counted(loads['loads'], 'load')} in {found['slots']:,} slots.")
    if expiry := loads.get("expiry"):
        print(f"  {expiry['loads']:,} of them expire, from {expiry['first']} to {expiry['last']}.")


def _found(site: Site) -> dict[str, Any]:
    slots = {aisle.id: aisle.slots for aisle in site.aisles}
    found: dict[str, Any] = {
        "site": site.name,
        "strategy": site.strategy,
        "slots": sum(slots.values()),
        "aisles": slots,
        "stations": [station.id for station in tables_of(site.equipment, PickStation)],
        "devices": Counter(device.kind for table in site.equipment for device in table.devices()),
    }
    if site.rail:
        found["rail"] = list(site.rail.aisles)
        found["decant_stations"] = [station.id for station in site.decant_stations]
    if blocks := site.cross_aisle_blocks:
        found["cross_aisle_blocks"] = {
            x.id: x.model_dump(include={"aisles", "tiers", "lifts"}) for x in blocks
        }
    if site.dispenser_lines:
        found["dispenser_lines"] = {line.id: _line(line) for line in site.dispenser_lines}
    if site.waves:
        found["waves"] = site.waves.model_dump()
    if site.decant_stations or site.catalogue.skus:
        usual = site.catalogue.model_dump(include=set(Packing.model_fields))
        found["catalogue"] = usual | {"skus": len(site.catalogue.skus)}
    return found


def _line(line: DispenserLine) -> dict[str, Any]:
    found: dict[str, Any] = {"windows": len(line.windows()), "restockers": line.restockers.people}
    for mode in get_args(DispenserMode):
        channels = [row.channels for row in line.skus if row.mode == mode]
        found[mode] = {"skus": len(channels), "channels": sum(channels)}
    return found


def _loads(rows: Sequence[StockRow]) -> dict[str, Any]:
    """With the span of the expiry dates, which shows how they were read."""
    dates = sorted(row.expires for row in rows if row.expires)
    span = {"expiry": {"loads": len(dates), "first": dates[0], "last": dates[-1]}} if dates else {}
    return {"loads": len(rows), **span}


def _described(site: Site) -> Iterator[str]:
    for aisle in site.aisles:
        yield (
            f"{aisle.id}: {aisle.slots:,} {aisle.holds} slots in {counted(aisle.tiers, 'tier')} and"
            f" {counted(aisle.columns, 'column')}, {aisle.depth} deep"
        )
    for block in site.cross_aisle_blocks:
        yield (
            f"{block.id}: a cross-aisle block of {counted(block.aisles, 'aisle')}, with"
            f" {counted(block.tiers, 'cross shuttle')} and {counted(block.lifts, 'pair')} of lifts"
        )
    if stations := tables_of(site.equipment, PickStation):
        yield f"Stations: {', '.join(station.id for station in stations)}"
    for line in site.dispenser_lines:
        yield _line_described(line)
    if rail := site.rail:
        yield f"Rail: one vehicle for {', '.join(rail.aisles)}, with its dock at {rail.dock:g} m"
    if site.decant_stations:
        yield f"Decant stations: {', '.join(station.id for station in site.decant_stations)}"
    if site.waves:
        yield f"Waves: released {_released(site.waves)}"
    if site.decant_stations or site.catalogue.skus:
        usual, listed = site.catalogue, len(site.catalogue.skus)
        whose = f"{counted(listed, 'SKU')}; any other has" if listed else "every SKU has"
        yield (
            f"Catalogue: {whose} {usual.units_per_tote:,} units a tote,"
            f" {usual.units_per_pallet:,} a pallet and a safety stock of {usual.safety_stock:,}"
        )


def _line_described(line: DispenserLine) -> str:
    found = _line(line)
    high, low = found["high_volume"], found["low_volume"]
    return (
        f"{line.id}: a dispenser line with {counted(high['skus'], 'SKU')} in"
        f" {counted(high['channels'], 'channel')} and {low['skus']:,} in"
        f" {counted(low['channels'], 'cartridge')}, {counted(found['windows'], 'window')} and"
        f" {counted(found['restockers'], 'restocker')}"
    )


def _released(waves: Waves) -> str:
    ends = [f"at {counted(waves.size, 'order')}"] if waves.size else []
    ends += [f"{waves.interval:g} s after the first order"] if waves.interval else []
    return f"{', '.join(ends)} or by hand" if ends else "only by hand"
