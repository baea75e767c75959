"""`wcs plan slotting`: from its flags to its figures."""

from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Any

from adapters.cli.answers import answer
from adapters.cli.endings import Mistake
from adapters.cli.outputs import check_outputs
from adapters.cli.plan.orders import read_ordered
from adapters.cli.plan.sites import write_planned
from adapters.cli.plan.slotting.report import report
from adapters.files.flows import read_flows
from adapters.files.reading import Reading
from adapters.files.toml_file import read_toml
from wcs.planning.slotting.allocation import Allocation
from wcs.planning.slotting.area import Area
from wcs.planning.slotting.line import feeder_volumes, line_table
from wcs.planning.slotting.study import MAX_SKUS, Study, study
from wcs.planning.unfit import Unfit
from wcs.site import dispensers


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
    check_outputs({"--report": page, "--write-site": site_out}, file, source)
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
    (orders, lines), pieces = read_ordered([path], reading), Counter[str]()
    for order in orders:
        for line in order.lines:
            pieces[line.sku] += line.quantity
    flows = {sku: count * piece_volume for sku, count in pieces.most_common()}
    return flows, lines | {"units_ordered": pieces.total()}


def _check_fits(found: Study, method: str) -> None:
    if overrun := found.overrun(found.methods[method]):
        raise Unfit(
            f"rounding the fluid solution takes {overrun:,.4g} m³ more than picking_volume."
            " Leave out --method for whole numbers that fit."
        )


def _write(path: Path, line: dict[str, Any], source: Path) -> None:
    comment = (
        f"Slotted by `wcs plan slotting` for {source.name!r}. Capacities are in pieces. The belt,"
        " the dispensers' cycles and the restockers are the defaults: put in your own."
    )
    write_planned(path, {"dispenser_lines": [line]}, comment, "Check the volumes and piece_volume")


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
