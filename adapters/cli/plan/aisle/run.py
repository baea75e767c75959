"""`wcs plan aisle`: from its flags to its figures."""

import math
from pathlib import Path
from typing import Any

from adapters.cli.answers import answer, check_writable
from adapters.cli.endings import Mistake
from adapters.cli.plan.aisle.report import report
from adapters.files.reading import Reading
from adapters.files.sites import load_site, site_path
from wcs.planning.aisle.study import Part, Study, study
from wcs.planning.aisle.visits import Storage
from wcs.site.aisles import ShuttleAisle
from wcs.site.site import Site


def run(
    site_name: str,
    reading: Reading,
    only: str | None,
    rate: float | None,
    fill: float,
    storage: Storage,
    max_utilization: float,
    gap_cv: float,
    as_json: bool,
    page: Path | None,
) -> None:
    check_writable(page, "--report", site_path(site_name))
    site = load_site(site_name, None, reading)
    found = study(_aisles(site, site_name, only), fill, rate, storage, max_utilization, gap_cv)
    answer(report(found, site, rate is not None), _figures(found), as_json, page)


def _aisles(site: Site, site_name: str, only: str | None) -> list[ShuttleAisle]:
    if not site.shuttle_aisles:
        raise Mistake(
            f"{site_name} has no shuttle aisle. Add a [[shuttle_aisles]] table, or measure the"
            " site with `wcs simulate`."
        )
    if not (aisles := [aisle for aisle in site.shuttle_aisles if only in (None, aisle.id)]):
        known = ", ".join(aisle.id for aisle in site.shuttle_aisles)
        raise Mistake(f"{site_name} has no shuttle aisle {only!r}. Give --aisle one of {known}.")
    return aisles


def _figures(found: Study) -> dict[str, Any]:
    busiest = found.busiest
    return {
        "throughput_per_hour": round(found.throughput_per_hour, 2),
        "rate_per_hour": round(found.rate_per_hour, 3),
        "overloaded": busiest.estimate.overloaded,
        "bottleneck": busiest.estimate.bottleneck,
        "bottleneck_aisle": busiest.model.aisle.id,
        "utilization": _shares(found.utilization),
        "store_cycle_s": _seconds(found.cycle_s("store")),
        "retrieve_cycle_s": _seconds(found.cycle_s("retrieve")),
        "aisles": [_of_aisle(part) for part in found.parts],
    }


def _of_aisle(part: Part) -> dict[str, Any]:
    estimate = part.estimate
    return {
        "id": part.model.aisle.id,
        "throughput_per_hour": round(part.throughput_per_hour, 2),
        "ceiling_per_hour": round(part.model.ceiling_per_hour(), 2),
        "rate_per_hour": round(estimate.rate_per_hour, 3),
        "overloaded": estimate.overloaded,
        "bottleneck": estimate.bottleneck,
        "utilization": _shares(estimate.utilization),
        "store_cycle_s": _seconds(estimate.store_cycle_s),
        "retrieve_cycle_s": _seconds(estimate.retrieve_cycle_s),
        "ratios": _shares(estimate.ratios._asdict()),
    }


def _shares(shares: dict[str, float]) -> dict[str, float]:
    return {name: round(share, 4) for name, share in shares.items()}


def _seconds(seconds: float) -> float | None:
    return round(seconds, 2) if math.isfinite(seconds) else None
