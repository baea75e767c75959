"""A map, checked against its site and laid out as each PLC's blocks of tags."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import get_args

from adapters.plc.addresses import check_overlaps, place_tags
from adapters.plc.block import Block, Length, shapes
from adapters.plc.endpoints import Endpoint
from adapters.plc.map import MapError, MappedDevice, PlcMap
from wcs.site.aisles import ShuttleAisle
from wcs.site.cross_aisle import LiftPair
from wcs.site.layout import Layout
from wcs.site.places import UNLIMITED, DeviceSpec
from wcs.site.site import Site
from wcs.site.table import tables_of

# How many loads a kind reports. Any other kind reports the line at which it stands.
LOADS = {
    "shuttle": 1,
    "shuttle-lift": 1,
    "crane": 1,
    "rail-vehicle": 1,
    "cross-shuttle": 1,
    "station": 1,
    "decant-station": 2,  # a pallet and a tote
    "outfeed": 0,
}
TOTE_LIFTS = ("storage-lift", "retrieval-lift")
BLOCK_LIFTS = ("block-storage-lift", "block-retrieval-lift")
FIRST_FEW = 8  # of an endless line


@dataclass(frozen=True, slots=True)
class Plc:
    endpoint: Endpoint
    blocks: tuple[Block, ...]


def lay_out(plc_map: PlcMap, site: Site) -> list[Plc]:
    """Raises MapError."""
    _check_once("endpoints", (endpoint.id for endpoint in plc_map.endpoints))
    _check_once("devices", (device.id for device in plc_map.devices))
    layout = Layout(site)
    endpoints = {endpoint.id: endpoint for endpoint in plc_map.endpoints}
    blocks: dict[str, list[Block]] = {name: [] for name in endpoints}
    for device in plc_map.devices:
        try:
            endpoint = _endpoint_of(device, endpoints)
            blocks[endpoint.id].append(_block(plc_map, endpoint, device, layout))
        except ValueError as error:
            raise MapError(f"[[devices]] {device.id}: {error}.") from None
    plcs = [Plc(endpoints[name], tuple(own)) for name, own in blocks.items() if own]
    shared: dict[object, list[Block]] = {}  # two endpoints may name one PLC
    for plc in plcs:
        at = plc.endpoint
        key = at.protocol, at.host, at.port, *(getattr(at, k, 0) for k in ("unit", "rack", "slot"))
        shared.setdefault(key, []).extend(plc.blocks)
        check_overlaps(at, shared[key])
    return plcs


def _check_once(table: str, ids: Iterable[str]) -> None:
    for name, uses in Counter(ids).items():
        if uses > 1:
            raise MapError(f"[[{table}]] {name}: it is listed {uses} times. List it once.")


def _endpoint_of(device: MappedDevice, endpoints: dict[str, Endpoint]) -> Endpoint:
    if device.endpoint is None and len(endpoints) == 1:
        return next(iter(endpoints.values()))
    if device.endpoint not in endpoints:
        raise ValueError(f"set its endpoint to one of {', '.join(endpoints)}")
    return endpoints[device.endpoint]


def _block(plc_map: PlcMap, endpoint: Endpoint, device: MappedDevice, layout: Layout) -> Block:
    wired = [spec.id for spec in layout.devices.values() if spec.wired]
    if device.id not in wired:
        (nearest,) = get_close_matches(device.id, wired, 1, cutoff=0)
        site = layout.site.name
        raise ValueError(f"site {site} has no such device on the link; the nearest is {nearest!r}")
    spec = layout.devices[device.id]
    lengths = {key: getattr(device, key) or getattr(plc_map, key) for key in get_args(Length)}
    if lengths["detail_length"] < lengths["text_length"]:
        raise ValueError("a detail may be a load's id, so raise detail_length to text_length")
    if len(longest := _longest_location(spec, layout)) > lengths["location_length"]:
        raise ValueError(f"raise location_length to {len(longest)}, so that it holds {longest}")
    usual, least = _loads(spec, layout)
    loads = usual if device.loads is None else device.loads
    if loads < least:
        raise ValueError(f"it must report every load that it holds or sees; raise loads to {least}")
    return Block(device.id, place_tags(endpoint, device, shapes(lengths, loads)), loads)


def _loads(spec: DeviceSpec, layout: Layout) -> tuple[int, int]:
    """How many it reports by default, and at least."""
    aisle = layout.aisles.get(spec.owner)
    if spec.kind in TOTE_LIFTS and isinstance(aisle, ShuttleAisle):
        return aisle.tote_lift.capacity, aisle.tote_lift.capacity
    if spec.kind in BLOCK_LIFTS:
        pair = next(t for t in tables_of(layout.site.equipment, LiftPair) if t.id == spec.owner)
        return pair.lift.capacity, pair.lift.capacity
    if spec.kind == "mixer" and aisle:
        return aisle.shares, aisle.shares
    places = LOADS.get(spec.kind, layout[spec.start].capacity)
    return (FIRST_FEW, 1) if places == UNLIMITED else (places, places)


def _longest_location(spec: DeviceSpec, layout: Layout) -> str:
    owners = {spec.owner, *(part for part, whole in layout.wholes.items() if whole == spec.owner)}
    own = (place for place in layout.values() if place.owner in owners)
    # A shuttle's location is the shuttle lift, while it rides.
    names = [p.name for p in own if p.kind != "device" or p.name.endswith(".shuttle-lift")]
    if aisle := layout.aisles.get(spec.owner):
        names.append(f"{aisle.id}.{aisle.tiers}.{aisle.columns}.L1")
    if spec.kind == "rail-vehicle" and (rail := layout.site.rail):
        names += rail.positions(layout.site.decant_stations)
    if spec.owner == "conveyor":  # a `send` names a line of other equipment
        names += (d.start for d in layout.devices.values() if d.owner == "conveyor")
    return max(spec.start, *names, key=len)
