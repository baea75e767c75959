"""`wcs plan cross-aisle`: from its flags to its figures."""

from pathlib import Path
from typing import Any

from adapters.cli.answers import answer
from adapters.cli.endings import Failure, Mistake
from adapters.cli.outputs import check_outputs
from adapters.cli.plan.cross_aisle.report import report
from adapters.cli.plan.cross_aisle.site import write_design
from adapters.cli.plan.numbers import finite, shares
from adapters.files.reading import Reading
from adapters.files.toml_file import read_toml
from wcs.planning.cross_aisle.brief import Brief
from wcs.planning.cross_aisle.model import Design
from wcs.planning.cross_aisle.study import Missed, Study, study
from wcs.planning.unfit import Unfit


def run(
    path: Path,
    reading: Reading,
    swarm_seed: int | None,
    as_json: bool,
    page: Path | None,
    site_out: Path | None,
) -> None:
    check_outputs({"--report": page, "--write-site": site_out}, path)
    try:
        found = study(read_toml(path, Brief, reading=reading.of("plan")), swarm_seed)
    except Unfit as error:
        raise Mistake(f"{path}, {error}") from None
    except Missed:
        cure = "Try another --seed, or --method exact."
        raise Failure(f"The swarm missed every design that fits. {cure}") from None
    if site_out:
        write_design(found, site_out)
    answer(report(found, path), _figures(found), as_json, page)


def _figures(found: Study) -> dict[str, Any]:
    rate = found.brief.need.rate
    figures = {
        "method": "swarm" if found.flight else "exact",
        "best": _of_design(found, found.best, rate),
        "cheapest": [_of_design(found, design, rate) for design in found.cheapest],
        "by_rate": [
            {"rate_per_hour": round(each, 3), **_of_design(found, design, each)}
            for each, design in found.by_rate.items()
        ],
    }
    if not (flight := found.flight):
        return figures
    swarm = {
        "start": flight.start and flight.start._asdict(),
        "best_at_iteration": flight.costs.index(flight.costs[-1]),
        "designs_evaluated": flight.designs_evaluated,
    }
    return figures | {"swarm": swarm}


def _of_design(found: Study, design: Design, rate: float) -> dict[str, Any]:
    model = found.model
    cycle_s, stages = model.cycle_s(design, rate), model.stages(design)
    return {
        **design._asdict(),
        "cost": design.cost(found.brief.price),
        "throughput_per_hour": round(model.throughput_per_hour(design), 2),
        "slots": design.slots,
        "bottleneck": model.bottleneck(design),
        "utilization": shares({kind: each.utilization(rate) for kind, each in stages.items()}),
        "cycle_s": finite(cycle_s, 2),
    }
