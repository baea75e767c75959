"""Each kind of equipment brings its opening stock and its made-up work, in a file and a row."""

from collections.abc import Callable, Iterable

from device_emulators.demand.equipment import conveyor, cross_aisle, dispensers, storage
from device_emulators.demand.section import Section
from wcs.site.site import Site

# An order file is stocked in the first section that fills orders.
KINDS: tuple[Callable[[Site], Iterable[Section]], ...] = (
    conveyor.sections,
    cross_aisle.sections,
    dispensers.sections,
    storage.sections,
)


def sections_of(site: Site) -> list[Section]:
    return [section for kind in KINDS for section in kind(site)]
