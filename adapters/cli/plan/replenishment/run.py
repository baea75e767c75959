"""`wcs plan replenishment`: from its flags to its figures."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from adapters.cli.answers import answer
from adapters.cli.endings import Mistake
from adapters.cli.outputs import check_outputs
from adapters.cli.plan.orders import read_ordered
from adapters.cli.plan.replenishment.report import report
from adapters.cli.progress import progress
from adapters.files.reading import Reading
from adapters.files.sites import load_site, site_path
from wcs.planning.replenishment.rivals import Comparison
from wcs.planning.replenishment.structure import units_of
from wcs.planning.replenishment.study import Study, study
from wcs.planning.unfit import Unfit

MAX_WAVE_SIZES = 20


def run(
    site_name: str,
    paths: Sequence[Path],
    reading: Reading,
    catalogue: Path | None,
    wave_size: int | None,
    compare_sizes: str,
    as_json: bool,
    page: Path | None,
) -> None:
    check_outputs({"--report": page}, site_path(site_name), catalogue, *paths)
    sizes, site = _sizes(compare_sizes), load_site(site_name, catalogue, reading)
    ordered, lines = read_ordered(paths, reading)
    orders = [units_of(order) for order in ordered]
    try:
        with progress(None) as show:
            found = study(site, orders, wave_size, sizes, lambda done: show(done, "wave sizes"))
    except Unfit as error:
        raise Mistake(f"{site_name}: {error}") from None
    answer(report(found, site, paths), lines | _figures(found), as_json, page)


def _sizes(text: str) -> list[int]:
    words = text.replace(",", " ").split()
    for word in words:
        if not (word.isdecimal() and len(word) < 10 and int(word)):
            raise Mistake(
                f"--compare-sizes: {word!r} is no number of orders. Write it as 10,25,50."
            )
    if len(words) > MAX_WAVE_SIZES:
        raise Mistake(f"--compare-sizes: {len(words)} are too many. Give up to {MAX_WAVE_SIZES}.")
    return [int(word) for word in words]


def _figures(found: Study) -> dict[str, Any]:
    return {
        "cycle_s": {name: round(seconds, 2) for name, seconds in found.cycle_s.items()},
        "wave_size": found.structure.wave_size,
        "slots": found.chosen.per_sku.slots,
        **_of_policies(found.chosen),
        "paired": _of_policies(found.paired),
        "structure": asdict(found.structure),
        "by_wave_size": [
            {"wave_size": size, **_of_policies(each)} for size, each in found.by_wave_size.items()
        ],
    }


def _of_policies(comparison: Comparison) -> dict[str, Any]:
    policies = comparison.policies
    counts = ("pallet_moves", "tote_moves", "slots_used", "overfull_waves")
    return {
        "hours": {name: round(outcome.hours, 4) for name, outcome in policies.items()},
        "share": policies["best_share"].share,
        "saving": round(comparison.saving, 4),
        **{key: {name: getattr(o, key) for name, o in policies.items()} for key in counts},
    }
