"""`wcs plan design`: from its flags to its answer."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from adapters.cli.answers import answer
from adapters.cli.endings import Failure, Mistake
from adapters.cli.outputs import check_outputs
from adapters.cli.plan.design.figures import figures
from adapters.cli.plan.design.report import report
from adapters.cli.plan.design.verify_report import with_verification
from adapters.cli.plan.sites import write_planned
from adapters.cli.progress import progress
from adapters.files.reading import Reading
from adapters.files.toml_file import read_toml
from wcs.planning.design.brief import Brief
from wcs.planning.design.designs import Design, racks
from wcs.planning.design.study import Study, study
from wcs.planning.unfit import Unfit


class Effort(NamedTuple):
    """How much --verify simulates."""

    hours: float
    seeds: Sequence[int]
    racks: int
    jobs: int | None


def run(
    path: Path,
    reading: Reading,
    effort: Effort | None,
    as_json: bool,
    page: Path | None,
    site_out: Path | None,
) -> None:
    check_outputs({"--report": page, "--write-site": site_out}, path)
    found = _study(path, reading)
    told, chosen, checked = report(found, path), found.best.today, None
    if effort:
        from adapters.cli.plan.design.verify import WARM_UP_SHARE, long_enough, simulate_designs

        hours = long_enough(found, effort.hours)
        checked = simulate_designs(found, hours, effort.seeds, effort.racks, effort.jobs)
        told = with_verification(told, found, checked, hours, WARM_UP_SHARE)
    answer(told, figures(found, checked), as_json, page)
    if checked:
        if not checked.adaptive:
            cure = (
                "Raise --racks, need.max_cycle_s or need.slots, or give the aisles larger buffers."
            )
            raise Failure(f"No design that was simulated holds the rate. {cure}")
        chosen = checked.adaptive.design
    if site_out:
        _write_site(found.brief, chosen, checked is not None, site_out)


def _study(path: Path, reading: Reading) -> Study:
    brief = read_toml(path, Brief, reading=reading.of("plan"))
    with progress(sum(1 for _ in racks(brief))) as show:
        try:
            return study(brief, lambda done: show(done, "evaluating racks"))
        except Unfit as error:
            raise Mistake(f"{path}, {error}") from None


def _write_site(brief: Brief, design: Design, verified: bool, path: Path) -> None:
    aisles = [design.aisle(brief.equipment, n) for n in range(1, design.aisles + 1)]
    command = "wcs plan design --verify" if verified else "wcs plan design"
    purpose = f"{brief.need.slots:,} slots and {brief.need.rate:,.0f} stores an hour"
    comment = f"Sized by `{command}` for {purpose}, with as many retrievals."
    tables = {"strategy": "adaptive", "shuttle_aisles": aisles}
    write_planned(path, tables, comment, "Lower need.slots")
