"""Which of a site's devices are emulated, by the names and patterns that a person gives."""

from collections.abc import Sequence
from difflib import get_close_matches
from fnmatch import fnmatchcase

from wcs.site.layout import Layout


def select(layout: Layout, only: Sequence[str], but: Sequence[str]) -> frozenset[str]:
    """Those that `only` names, or else all, less those that `but` names. Raises ValueError."""
    owners = {spec.id: spec.owner for spec in layout.devices.values() if spec.wired}
    chosen = (_named(owners, only) if only else set(owners)) - _named(owners, but)
    if not chosen:
        raise ValueError("no device is left to emulate. Leave fewer out.")
    return frozenset(chosen)


def _named(owners: dict[str, str], lists: Sequence[str]) -> set[str]:
    named: set[str] = set()
    for pattern in (part.strip() for text in lists for part in text.split(",")):
        found = {
            device
            for device, owner in owners.items()
            if fnmatchcase(device, pattern) or fnmatchcase(owner, pattern)
        }
        if not found:
            names = {name.lower(): name for name in (*owners, *owners.values())}
            (nearest,) = get_close_matches(pattern.lower()[:200], names, 1, cutoff=0)
            raise ValueError(
                f"{pattern!r} names no device or equipment on the device link."
                f" The nearest is {names[nearest]}."
            )
        named |= found
    return named
