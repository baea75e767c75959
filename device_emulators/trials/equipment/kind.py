"""What a kind of equipment may add to a trial. It is asked even where the site has none of it."""

from collections.abc import Callable, Iterable
from random import Random
from typing import Any, ClassVar, Protocol

from device_emulators.moves import Move
from device_emulators.plant import Plant
from device_emulators.trials.goods import Goods
from device_emulators.trials.network import Network
from device_emulators.trials.tampering import Tampering
from wcs.control.controller import Controller
from wcs.control.records import Alarm
from wcs.protocol.events import Event
from wcs.protocol.verbs import AnyVerb
from wcs.protocol.work import Request
from wcs.site.layout import Layout
from wcs.site.places import DeviceSpec
from wcs.site.site import Site
from wcs.site.stock import StockRow

Tables = dict[str, Any]  # a site file, as read
DRIVE = {"speed": 3.0, "acceleration": 1.5, "handling": 3.0}


class Person(Protocol):
    """The scripted operator."""

    plant: Plant
    layout: Layout
    network: Network
    tampering: Tampering
    rng: Random

    def operate(self, verb: AnyVerb) -> str | None:
        """Returns the reason if it is refused."""

    def ask(self, request: Callable[[str], Request]) -> None:
        """Have the WMS send a request, which is made from a new id."""

    def set_units(self, load: str, units: int) -> None:
        """Change what a load holds, by hand."""


class Watcher:
    """A kind's own checker, for one trial."""

    def asked(self, request: Request) -> None:
        """The WMS sends this, perhaps again."""

    def check_commit(self, controller: Controller) -> None:
        """After some of the commits."""

    def unfinished(self, controller: Controller) -> Iterable[object]:
        """What the trial has to wait for."""
        return ()

    def take_stock(self, controller: Controller) -> bool:
        """When all is still, correct what it has tampered with. Returns whether it is done."""
        return True

    def check_end(self, controller: Controller, events: list[Event], moves: list[Move]) -> None:
        """When all work has ended."""


class Kind:
    carriers: ClassVar[tuple[str, ...]] = ()  # kinds of device that can be pushed by hand
    jamming: ClassVar[tuple[str, ...]] = ()  # other kinds of device that can jam
    resting: ClassVar[tuple[str, ...]] = ()  # kinds of place where a load may be in the end

    def add_tables(self, tables: Tables, rng: Random) -> None:
        """To some sites."""

    def stock(self, site: Site, rows: list[StockRow], goods: Goods, rng: Random) -> list[StockRow]:
        """The rows, with its own added or changed. Every aisle has been filled with totes."""
        return rows

    def vary(self, site: Site, request: Request, rng: Random) -> Request:
        """Turn some of the common work into its own."""
        return request

    def pushed_to(self, layout: Layout, carrier: DeviceSpec, rng: Random) -> str:
        """Where a person may leave one of its `carriers`."""
        raise NotImplementedError

    def outfeeds(self, site: Site) -> Iterable[str]:
        """Equipment other than aisles whose `.out` can be blocked."""
        return ()

    def cure(self, person: Person, controller: Controller, alarm: Alarm) -> None:
        """Told of each standing alarm, before the common cures."""

    def picked_from(self, site: Site) -> Iterable[str]:
        """Aisles whose stock it brings to orders."""
        return ()

    def watchers(self, person: Person) -> Iterable[Watcher]:
        """Called as a trial begins."""
        return ()

    def left_over(self, controller: Controller) -> Iterable[object]:
        """What it still means to do, and should not, when all work has ended."""
        return ()


def rack(name: str, height: float, rng: Random) -> Tables:
    tiers = rng.randint(2, 4)
    return {
        "id": name,
        "tiers": tiers,
        "columns": rng.randint(3, 8),
        "depth": rng.choice([1, 2, 2]),
        "tier_heights": [height * rng.choice([1, 1, 1.5]) for _ in range(tiers)],
        "column_width": 0.6,
    }


def station(name: str, position: float, rng: Random) -> Tables:
    confirm = "screen" if rng.random() < 0.15 else "device"
    return {
        "id": name,
        "position": position,
        "buffer_capacity": rng.randint(1, 4),
        "confirm": confirm,
    }
