"""`wcs check`: validate a site, and say what is in it."""

import json
from collections import Counter
from pathlib import Path

from adapters.files.sites import load_site
from adapters.files.stock import read_stock


def run(site_name: str, stock: Path | None, as_json: bool) -> None:
    site = load_site(site_name)
    loads = {"loads": len(read_stock(stock, site))} if stock else {}
    devices = Counter(device.kind for table in site.equipment for device in table.devices())
    slots = {aisle.id: aisle.slots for aisle in site.aisles}
    if as_json:
        found = {"site": site.name, "strategy": site.strategy, "slots": sum(slots.values())}
        stations = [station.id for station in site.stations]
        print(
            json.dumps(found | {"aisles": slots, "stations": stations, "devices": devices} | loads)
        )
        return
    print(f"{site.name} is a valid site, with strategy {site.strategy}.")
    for aisle in site.aisles:
        print(
            f"  {aisle.id}: {aisle.slots:,} {aisle.holds} slots in {aisle.tiers} tiers and"
            f" {aisle.columns} columns, {aisle.depth} deep"
        )
    if site.stations:
        print(f"  Stations: {', '.join(station.id for station in site.stations)}")
    print(f"  Devices: {', '.join(f'{kind} {count}' for kind, count in sorted(devices.items()))}")
    if loads:
        print(f"{stock} fits it: {loads['loads']:,} loads in {sum(slots.values()):,} slots.")
