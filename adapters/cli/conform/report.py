"""The results of `wcs conform`, for a person or as JSON."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import TextIO

from adapters.cli.words import printable
from device_emulators.conformance.results import Report, Result


def print_check(check: Result, out: TextIO) -> None:
    outcome = "FAILED" if check.outcome == "failed" else check.outcome
    print(f"{outcome:8} {check.name:19} {printable(check.detail)}", file=out, flush=True)


def print_report(report: Report, as_json: bool) -> None:
    """Each check was printed as it ended."""
    if as_json:
        print(json.dumps({"passed": report.passed} | asdict(report)))
        return
    counts = (
        f"{report.count('passed')} passed, {report.count('failed')} failed,"
        f" {report.count('skipped')} skipped."
    )
    print(*measurements(report), "", f"{counts} {printable(report.left)}", sep="\n", flush=True)


def measurements(report: Report) -> Iterator[str]:
    if report.timings:
        width = max(len(timing.step) for timing in report.timings)
        yield f"\n{'Step':{width}}  Distance  Site file  Measured"
        for timing in report.timings:
            distance = f"{timing.distance_m:.2f} m" if timing.distance_m else ""
            yield (
                f"{timing.step:{width}}  {distance:>8}  {timing.expected_s:7.2f} s"
                f"  {timing.measured_s:6.2f} s{'' if timing.fits else '  OFF'}"
            )
    if report.timings and report.round_trip_s is not None:
        yield f"The link's round trip of {1000 * report.round_trip_s:.1f} ms is taken off."
    if report.settings:
        width = max(len(setting.key) for setting in report.settings)
        yield f"\n{'Key':{width}}  Site file  Would fit"
        for setting in report.settings:
            unknown = "not shown: the moves are too short"
            fitted = unknown if setting.fitted is None else f"{setting.fitted:9.2f}"
            yield f"{setting.key:{width}}  {setting.site:9.2f}  {fitted}"
