"""The paper's model: each wave is netted, replenished by a live policy, and then picked."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from wcs.inventory.demand import Demand
from wcs.planning.replenishment.structure import Order, tote_needs, waves_of
from wcs.policies.replenishment import Outlook, Shortfall
from wcs.site.pace import Pace, tote_aisles
from wcs.site.site import Site

Policy = Callable[[Sequence[Shortfall], Outlook], list[int]]


@dataclass(frozen=True, slots=True)
class WaveWork:
    pallets_out: int
    pallets_back: int
    totes: int  # filled
    slots_used: int  # after replenishment and before picking: equation 38
    pallet_side_s: float
    tote_side_s: float


@dataclass(frozen=True, slots=True)
class Outcome:
    waves: Sequence[WaveWork]
    slots: int
    share: float

    @property
    def hours(self) -> float:
        """Equation 35: each wave takes as long as its slower side."""
        return sum(max(wave.pallet_side_s, wave.tote_side_s) for wave in self.waves) / 3600

    @property
    def pallet_moves(self) -> int:
        """Equation 33."""
        return sum(wave.pallets_out + wave.pallets_back for wave in self.waves)

    @property
    def tote_moves(self) -> int:
        """Equation 34."""
        return 2 * sum(wave.totes for wave in self.waves)

    @property
    def slots_used(self) -> int:
        return max(wave.slots_used for wave in self.waves)

    @property
    def overfull_waves(self) -> int:
        return sum(wave.slots_used > self.slots for wave in self.waves)


class Model:
    """It starts with no goods in totes. Pallets never run out, and each comes out full."""

    def __init__(self, site: Site, pace: Pace, orders: Sequence[Order], wave_size: int) -> None:
        self.pace, self.slots = pace, sum(aisle.slots for aisle in tote_aisles(site))
        self._waves = waves_of(orders, wave_size)
        self._packing = {sku: site.catalogue.of(sku) for order in orders for sku in order}
        self._needs = [tote_needs(wave, site.catalogue) for wave in self._waves]
        # Safety stock is short from the start, ordered or not.
        self._needs[0] = {s: 0 for s, p in self._packing.items() if p.safety_stock} | self._needs[0]

    def play(self, policy: Policy, share: float = 0.0, known: Demand | None = None) -> Outcome:
        """Unless the demand is `known`, the policy learns it from the waves released so far."""
        stock, used, work = dict.fromkeys(self._packing, 0), 0, []
        demands = self._learning() if known is None else [known] * len(self._needs)
        for needs, demand in zip(self._needs, demands, strict=True):
            shortfalls, pace = self._net(needs, stock), self.pace
            outlook = Outlook(
                demand, share, self.slots, self.slots - used, pace.pallet_visit_s, pace.tote_fill_s
            )
            amounts = policy(shortfalls, outlook) if shortfalls else []
            decanted = {each.sku: units for each, units in zip(shortfalls, amounts, strict=True)}
            work.append(self._work(decanted, used))
            for sku, units in needs.items():
                before, totes_for = stock[sku], self._packing[sku].totes_for
                stock[sku] += decanted.get(sku, 0) - units
                used += totes_for(stock[sku]) - totes_for(before)  # equation 27
        return Outcome(work, self.slots, share)

    def _learning(self) -> Iterator[Demand]:
        demand = Demand()
        for wave in self._waves:
            for order in wave:
                demand.observe_order(order)
            yield demand

    def _net(self, needs: Mapping[str, int], stock: Mapping[str, int]) -> list[Shortfall]:
        shortfalls = []
        for sku, units in needs.items():
            packing = self._packing[sku]
            if (lack := units + packing.safety_stock - stock[sku]) > 0:
                whole = packing.units_per_pallet
                shortfalls.append(Shortfall(sku, lack, packing, [whole] * -(-lack // whole)))
        return shortfalls

    def _work(self, decanted: Mapping[str, int], used: int) -> WaveWork:
        """A decant never tops up a tote that is in use, so each tote filled takes a slot."""
        emptied = back = totes = 0
        for sku, units in decanted.items():
            packing = self._packing[sku]
            emptied += units // packing.units_per_pallet
            back += units % packing.units_per_pallet > 0
            totes += packing.totes_for(units)
        pallets_s = back * self.pace.pallet_visit_s + emptied * self.pace.pallet_emptied_s
        totes_s = totes * self.pace.tote_fill_s
        return WaveWork(emptied + back, back, totes, used + totes, pallets_s, totes_s)
