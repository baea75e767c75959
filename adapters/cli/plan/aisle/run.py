"""`wcs plan aisle`: from its flags to its figures."""

from pathlib import Path
from typing import Any

from adapters.cli.answers import answer
from adapters.cli.endings import Mistake
from adapters.cli.outputs import check_outputs
from adapters.cli.plan.aisle.report import report
from adapters.cli.plan.numbers import finite, shares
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
    check_outputs({"--report": page}, site_path(site_name))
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
        "utilization": shares(found.utilization),
        "store_cycle_s": finite(found.cycle_s("store"), 2),
        "retrieve_cycle_s": finite(found.cycle_s("retrieve"), 2),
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
        "utilization": shares(estimate.utilization),
        "store_cycle_s": finite(estimate.store_cycle_s, 2),
        "retrieve_cycle_s": finite(estimate.retrieve_cycle_s, 2),
        "ratios": shares(estimate.ratios._asdict()),
    }
