"""`wcs plan slotting`: from its flags to its figures."""

import re
import sys
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from adapters.cli.answers import answer, check_writable
from adapters.cli.endings import Mistake
from adapters.cli.plan.slotting.report import report
from adapters.files.flows import read_flows
from adapters.files.orders import read_orders
from adapters.files.reading import Reading
from adapters.files.site_writer import write_site
from adapters.files.toml_file import read_toml
from wcs.planning.slotting.allocation import Allocation
from wcs.planning.slotting.area import Area
from wcs.planning.slotting.fit import Unfit
from wcs.planning.slotting.line import feeder_volumes, line_table
from wcs.planning.slotting.study import MAX_SKUS, Study, study
from wcs.protocol.work import NewOrder
from wcs.site import dispensers
from wcs.site.site import Site


def run(
    file: Path,
    flows: Path | None,
    orders: Path | None,
    reading: Reading,
    method: str,
    as_json: bool,
    page: Path | None,
    site_out: Path | None,
) -> None:
    if not (source := flows or orders) or (flows and orders):
        raise Mistake("Give either --flows, a table of sku and flow, or --orders, an order file.")
    if site_out and method == "fluid":
        raise Mistake("--write-site needs whole channels. Leave out --method fluid.")
    for path, flag in ((page, "--report"), (site_out, "--write-site")):
        check_writable(path, flag)
        if path and path.resolve() in (file.resolve(), source.resolve()):
            raise Mistake(f"{path} is an input, and would be lost. Give {flag} another file.")
    area = read_toml(file, Area, reading=reading.of("plan"))
    piece_volume = _piece_volume(area, file) if orders or site_out else 0.0
    if orders:
        flow_of, lines = _ordered_flows(orders, reading, piece_volume)
    else:
        flow_of, lines = read_flows(source, reading), {}
    most, of = (dispensers.MAX_SKUS, " for --write-site") if site_out else (MAX_SKUS, "")
    if len(flow_of) > most:
        raise Mistake(
            f"{source}: {len(flow_of):,} SKUs are above the limit of {most:,}{of}."
            " Plan each line by itself."
        )
    try:
        found = study(area, flow_of)
        _check_fits(found, method)
        if site_out:
            _write(site_out, line_table(found, found.methods[method], piece_volume), source)
    except Unfit as error:
        raise Mistake(f"{file}: {error}") from None
    answer(report(found, method, file, source), lines | _figures(found, method), as_json, page)


def _piece_volume(area: Area, file: Path) -> float:
    if area.piece_volume is None:
        raise Mistake(
            f"{file}: --orders and --write-site count in pieces. Add piece_volume, in cubic metres."
        )
    return area.piece_volume


def _ordered_flows(
    path: Path, reading: Reading, piece_volume: float
) -> tuple[dict[str, float], dict[str, Any]]:
    file, pieces = read_orders(path, reading), Counter[str]()
    print(f"{path}: {file.summary()}", file=sys.stderr)
    for each in file.orders:
        for line in each.request.lines if isinstance(each.request, NewOrder) else ():
            pieces[line.sku] += line.quantity
    if not pieces:
        raise Mistake(f"{path} holds only cancels. Give --orders a file with orders.")
    lines = {"lines_read": file.lines_read, "lines_skipped": file.lines_skipped}
    flows = {sku: count * piece_volume for sku, count in pieces.most_common()}
    return flows, lines | {"units_ordered": pieces.total()}


def _check_fits(found: Study, method: str) -> None:
    if overrun := found.overrun(found.methods[method]):
        raise Unfit(
            f"rounding the fluid solution takes {overrun:,.4g} m³ more than picking_volume."
            " Leave out --method for whole numbers that fit."
        )


def _write(path: Path, line: dict[str, Any], source: Path) -> None:
    name = re.sub(r"[^A-Za-z0-9_-]+", "-", path.stem).strip("-")[:64] or "dispensers"
    try:
        site = Site.model_validate({"name": name, "dispenser_lines": [line]})
    except ValidationError as error:
        cause = error.errors()[0]
        raise Unfit(
            f"the plan is beyond what a site can hold ({cause['loc'][-1]}: {cause['msg']})."
            " Check the volumes and piece_volume, or leave out --write-site."
        ) from None
    comment = (
        f"Slotted by `wcs plan slotting` for {source.name!r}. Capacities are in pieces. The belt,"
        " the dispensers' cycles and the restockers are the defaults: put in your own."
    )
    write_site(path, site, comment)
    print(f"The site is in {path}.", file=sys.stderr)


def _figures(found: Study, method: str) -> dict[str, Any]:
    plan, whole = found.methods[method], method != "fluid"
    columns = plan.high, plan.channels, found.flows, feeder_volumes(found, plan)
    skus = [
        {
            "sku": sku,
            "mode": "high_volume" if high else "low_volume",
            "channels": int(channels) if whole else channels,
            "flow": flow,
            "feeder_volume": feeder,
        }
        for sku, high, channels, flow, feeder in zip(
            found.skus, *(column.tolist() for column in columns), strict=True
        )
    ]
    return {
        "method": method,
        **_summary(found, plan, whole),
        "lower_bound": found.best.lower_bound,
        "methods": {name: _summary(found, p, name != "fluid") for name, p in found.methods.items()},
        "skus": skus,
    }


def _summary(found: Study, plan: Allocation, whole: bool) -> dict[str, Any]:
    high, low = (
        asdict(share) | ({"channels": int(share.channels)} if whole else {})
        for share in plan.shares
    )
    fits = not found.overrun(plan)
    gap = max(0.0, 1 - found.best.lower_bound / plan.cost) if whole and fits else None
    return {
        "cost": plan.cost,
        "gap": gap,
        "volume": plan.volume,
        "fits": fits,
        "alpha": found.alpha(plan),
        "high_volume": high,
        "low_volume": low,
    }
