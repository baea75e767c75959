"""Orders in waves, and the paper's measures of them: wave size, density and strength."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from wcs.protocol.work import NewOrder, Scheduled
from wcs.site.catalogue import Catalogue

Order = Mapping[str, int]  # units, by SKU


def units_of(order: NewOrder) -> Order:
    """A SKU that the order repeats is one line."""
    units = Counter[str]()
    for line in order.lines:
        units[line.sku] += line.quantity
    return units


def orders_of(requests: Iterable[Scheduled]) -> list[Order]:
    """Cancels are left out, and undo nothing."""
    return [units_of(each.request) for each in requests if isinstance(each.request, NewOrder)]


def waves_of(orders: Sequence[Order], size: int) -> list[Sequence[Order]]:
    return [orders[start : start + size] for start in range(0, len(orders), size)]


def tote_needs(wave: Sequence[Order], catalogue: Catalogue) -> dict[str, int]:
    """Equation 20, less each line's whole pallets, which go straight to the dock."""
    needs: dict[str, int] = {}
    for order in wave:
        for sku, units in order.items():
            needs[sku] = needs.get(sku, 0) + units % catalogue.of(sku).units_per_pallet
    return needs


@dataclass(frozen=True, slots=True)
class Spread:
    mean: float
    median: int
    p95: int
    most: int

    @classmethod
    def of(cls, values: Iterable[int]) -> "Spread":
        ranked = sorted(values)
        count = len(ranked)
        return cls(fmean(ranked), ranked[count // 2], ranked[int(0.95 * count)], ranked[-1])


@dataclass(frozen=True, slots=True)
class Structure:
    orders: int
    skus: int
    units: int
    whole_pallets: int
    wave_size: int  # alpha
    waves: int
    skus_a_wave: Spread
    density: Spread  # beta: the SKUs of an order
    strength: Spread  # gamma: the units of a line


def describe(orders: Sequence[Order], size: int, catalogue: Catalogue) -> Structure:
    waves, lines = waves_of(orders, size), [line for order in orders for line in order.items()]
    return Structure(
        orders=len(orders),
        skus=len({sku for sku, _ in lines}),
        units=sum(units for _, units in lines),
        whole_pallets=sum(units // catalogue.of(sku).units_per_pallet for sku, units in lines),
        wave_size=size,
        waves=len(waves),
        skus_a_wave=Spread.of(len({sku for order in wave for sku in order}) for wave in waves),
        density=Spread.of(map(len, orders)),
        strength=Spread.of(units for _, units in lines),
    )
