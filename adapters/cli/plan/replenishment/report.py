"""What `wcs plan replenishment` says."""

from collections.abc import Callable, Sequence
from pathlib import Path

from adapters.reports.report import Chart, Report, Series, Table
from wcs.planning.replenishment.model import Outcome
from wcs.planning.replenishment.structure import Structure
from wcs.planning.replenishment.study import Study
from wcs.site.site import Site

NAMES = {
    "on_demand": "ρ = 0",
    "full_pallets": "ρ = 1",
    "best_share": "Best ρ",
    "per_sku": "Per SKU",
}
METHOD = (
    'The model is that of Zhang et al., "Optimizing Replenishment Base on Order Structure in'
    ' Combined Automatic Warehouse System". The totes start empty, storage is random, and pallets'
    " never run out. Each wave is netted against the totes, replenished and then picked; its"
    " replenishment lasts as long as the slower side, pallets or totes. Picking is not counted."
    " The policies are the controller's own. Under ρ, that share of the SKUs comes in whole"
    " pallets; both ρ and the SKUs' turnover are chosen in hindsight, from all the orders. Per SKU,"
    " the default, knows only the waves released so far."
)


def report(found: Study, site: Site, files: Sequence[Path]) -> Report:
    packing, slots = site.catalogue, found.chosen.per_sku.slots
    listed = f", but for {len(packing.skus):,} listed SKUs" if packing.skus else ""
    sections: list[Chart | Table] = [_policies(found), _by_share(found)]
    if len(found.by_wave_size) > 1:
        sections += [
            _by_size(found, "Hours", lambda outcome: round(outcome.hours, 2)),
            _hours_by_size(found),
            _by_size(found, "Pallet moves", lambda outcome: outcome.pallet_moves),
            _by_size(found, "Tote moves", lambda outcome: outcome.tote_moves),
            _by_size(found, "Slots used", lambda outcome: outcome.slots_used, slots),
        ]
    inputs = {
        "Orders": ", ".join(file.name for file in files),
        "Packing": f"{packing.units_per_tote:,} units a tote and {packing.units_per_pallet:,}"
        f" a pallet{listed}",
        "Tote slots": f"{slots:,}",
        "Cycles": ", ".join(f"{name} {seconds:.2f} s" for name, seconds in found.cycle_s.items()),
    }
    sections.append(_structure(found.structure))
    return Report(f"Replenishment at {site.name}", _answer(found), sections, inputs, METHOD)


def _answer(found: Study) -> str:
    chosen = found.chosen
    ours, rival, saving = chosen.per_sku, chosen.policies["best_share"], chosen.saving
    than = f"{abs(saving):.0%} {'less' if saving > 0 else 'more'} than"
    text = (
        f"In waves of {found.structure.wave_size:,} orders, replenishing per SKU takes"
        f" {_hours(ours)} hours: {than if abs(saving) >= 0.005 else 'about as long as'} the best"
        f" fixed share of whole pallets (ρ = {rival.share:g}, {_hours(rival)} hours)."
    )
    if overfull := [NAMES[name] for name, o in chosen.policies.items() if o.overfull_waves]:
        text += (
            f" Some waves do not fit the {ours.slots:,} tote slots under: {', '.join(overfull)}."
            " Those hours are too low; try smaller waves."
        )
    return text


def _hours(outcome: Outcome) -> str:
    return f"{outcome.hours:,.{1 if outcome.hours >= 10 else 2}f}"


def _marked(text: str, outcome: Outcome) -> str:
    return f"{text} ({outcome.overfull_waves:,} overfull)" if outcome.overfull_waves else text


def _policies(found: Study) -> Table:
    paired = found.paired.policies
    rows = [
        [
            NAMES[name],
            _hours(outcome),
            _marked(_hours(paired[name]), paired[name]),
            f"{outcome.pallet_moves:,}",
            f"{outcome.tote_moves:,}",
            _marked(f"{outcome.slots_used:,}", outcome),
        ]
        for name, outcome in found.chosen.policies.items()
    ]
    columns = ["Policy", "Hours", "Paired hours", "Pallet moves", "Tote moves", "Slots used"]
    note = (
        "ρ is the share of SKUs that come in whole pallets; the others come by need."
        " Hours charge a whole cycle for each move, as the paper does. In paired hours a move in"
        " shares its cycle with a move out, as on the machines. Slots used is the peak, of"
        f" {found.chosen.per_sku.slots:,}."
    )
    return Table(f"In waves of {found.structure.wave_size:,} orders", columns, rows, note)


def _by_share(found: Study) -> Chart:
    outcomes, ours = found.chosen.by_share, round(found.chosen.per_sku.hours, 2)
    shares, hours = [o.share for o in outcomes], [round(o.hours, 2) for o in outcomes]
    labels = [_marked(f"{o.slots_used:,} slots used", o) for o in outcomes]
    series = [
        Series("Fixed share", shares, hours, labels=labels),
        Series(NAMES["per_sku"], [0.0, 1.0], [ours, ours], chosen=True),
    ]
    return Chart("Hours by share", "lines", "Share of SKUs in whole pallets, ρ", "Hours", series)


def _by_size(
    found: Study, title: str, figure: Callable[[Outcome], float], slots: int | None = None
) -> Chart:
    sizes, compared = list(found.by_wave_size), found.by_wave_size.values()
    series = [
        Series(label, sizes, [figure(c.policies[name]) for c in compared], chosen=name == "per_sku")
        for name, label in NAMES.items()
    ]
    limit = (f"{slots:,} slots", slots) if slots else None
    return Chart(f"{title} by wave size", "lines", "Orders in a wave", title, series, limit=limit)


def _hours_by_size(found: Study) -> Table:
    rows = [
        [
            f"{size:,}",
            *(_marked(_hours(outcome), outcome) for outcome in each.policies.values()),
            f"{each.policies['best_share'].share:g}",
            f"{each.saving:.0%}",
        ]
        for size, each in found.by_wave_size.items()
    ]
    columns = ["Wave size", "ρ = 0", "ρ = 1", "Best ρ", "Per SKU", "ρ chosen", "Saving"]
    note = "The saving is that of per SKU over the best ρ."
    if any("overfull" in cell for row in rows for cell in row):
        note += " An overfull wave needs more tote slots than there are."
    return Table("Hours at each wave size", columns, rows, note)


def _structure(structure: Structure) -> Table:
    spreads = {
        "Density: SKUs in an order": structure.density,
        "Strength: units in a line": structure.strength,
        f"SKUs in a wave of {structure.wave_size:,}": structure.skus_a_wave,
    }
    rows = [
        [name, f"{s.mean:,.1f}", f"{s.median:,}", f"{s.p95:,}", f"{s.most:,}"]
        for name, s in spreads.items()
    ]
    note = (
        f"Orders: {structure.orders:,}. Waves: {structure.waves:,}. SKUs: {structure.skus:,}."
        f" Units: {structure.units:,}. Whole pallets that go straight out:"
        f" {structure.whole_pallets:,}."
    )
    return Table("The orders", ["", "Mean", "Median", "95th percentile", "Most"], rows, note)
