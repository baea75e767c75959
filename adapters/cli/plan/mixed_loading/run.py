"""`wcs plan mixed-loading`: from its question to its figures."""

from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

from adapters.cli.answers import answer
from adapters.cli.outputs import check_outputs
from adapters.cli.plan.mixed_loading.question import Question, Sizes, crane_aisle
from adapters.cli.plan.mixed_loading.report import mean_time, report
from adapters.cli.plan.orders import read_ordered
from adapters.files.reading import Reading
from adapters.files.sites import site_path
from wcs.planning.mixed_loading.cycles import POLICIES
from wcs.planning.mixed_loading.study import Setting, study


def run(
    site_name: str | None,
    aisle: str | None,
    orders: Path | None,
    reading: Reading,
    sizes: Sizes,
    seed: int,
    as_json: bool,
    page: Path | None,
) -> None:
    check_outputs({"--report": page}, orders, site_path(site_name) if site_name else None)
    ordered = read_ordered([orders], reading)[0] if orders else []
    skus = [line.sku for order in ordered for line in order.lines]
    question = Question(crane_aisle(site_name, aisle, reading), skus, sizes)
    settings = study(question.demands(seed), question.trips, question.shares, question.mixing_times)
    answer(report(question, settings), _figures(question, settings), as_json, page)


def _figures(question: Question, settings: Sequence[Setting]) -> dict[str, Any]:
    return {
        "items": question.items,
        "locations": question.locations,
        "cycles": question.cycles,
        "warm_up_cycles": question.warm_up,
        "shares": question.shares,
        "in_stock": question.in_stock,
        "unit": "s" if question.aisle else "cell",
        "mean_cycle": {policy: mean_time(settings, policy) for policy in POLICIES},
        "mean_saving": fmean(s.saving for s in settings),
        "least_saving": min(s.saving for s in settings),
        "settings": [
            {
                "curve": None if question.skus else float(s.demand),
                "mixing_time": s.mixing_time,
                "mean_cycle": {policy: cycle.time for policy, cycle in s.cycles.items()},
                "mixed_share": {policy: cycle.mixed for policy, cycle in s.cycles.items()},
                "saving": s.saving,
            }
            for s in settings
        ],
    }
