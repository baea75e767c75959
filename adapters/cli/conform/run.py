"""`wcs conform`: say what will move, ask, and then test one device over the broker."""

import signal
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from adapters.cli.conform.junit import junit_xml
from adapters.cli.conform.report import print_check, print_report
from adapters.cli.endings import Failure, Mistake
from adapters.cli.live import STOP_SIGNALS, log_to_stderr, run_live
from adapters.cli.outputs import check_outputs
from adapters.files.reading import Reading
from adapters.files.sites import load_site, site_path
from adapters.files.stock import read_stock
from adapters.mqtt.address import Address
from adapters.mqtt.conform_link import ConformLink
from adapters.mqtt.errors import BrokerError
from device_emulators.conformance.plan import Plan
from device_emulators.conformance.results import Refused
from device_emulators.conformance.run import Run
from wcs.site.layout import Layout
from wcs.site.stock import StockRow


@dataclass(slots=True)
class Visit:
    """A look at the device and, once `agreed`, the test. We are off the broker while we ask."""

    url: str
    layout: Layout
    device: str
    stock: Sequence[StockRow] | None
    speed: float
    as_json: bool
    agreed: bool
    plan: Plan | None = None
    run: Run | None = None

    async def make(self) -> None:
        link = ConformLink(Address.parse(self.url), self.layout.site.name, self.device)
        out = sys.stderr if self.as_json else sys.stdout
        run = self.run = Run(
            link, self.layout, self.device, self.stock, self.speed, lambda r: print_check(r, out)
        )
        async with link:
            try:
                plan = await run.survey()
            except Refused as error:
                raise Mistake(str(error)) from None
            if plan is None:
                return
            if self.plan is None:
                print(*plan.sentences(), "", sep="\n", file=sys.stderr)
            elif plan != self.plan:
                raise Mistake(f"{self.device} has moved since you were asked. Run this again.")
            self.plan = plan
            if self.agreed:
                try:
                    await run.check(plan, time.time())
                except BrokerError as error:
                    run.stop(str(error))


def run(
    site_name: str,
    url: str,
    device: str,
    stock: Path | None,
    reading: Reading,
    speed: float,
    yes: bool,
    junit: Path | None,
    as_json: bool,
) -> None:
    log_to_stderr()
    layout = Layout(load_site(site_name, None, reading))
    _require_device(layout, site_name, device)
    check_outputs({"--junit": junit}, site_path(site_name), stock)
    rows = read_stock(stock, layout.site, reading) if stock else None
    if junit:
        _write(junit, b"")  # so that no old result stays
    visit = Visit(url, layout, device, rows, speed, as_json, agreed=yes)
    finished = run_live(visit.make())
    if finished and visit.plan and not visit.agreed:
        _ask(device)
        visit.agreed = True
        finished = run_live(visit.make())
    if visit.run is None:
        raise Failure("Interrupted. Nothing was sent.")
    if not finished:
        visit.run.stop("It was interrupted. A step under way runs to its end.")
    report = visit.run.report
    print_report(report, as_json)
    if junit:
        _write(junit, junit_xml(report))
    if report.stopped:
        raise Failure(f"The test of {device} stopped early. {report.stopped}")
    if failed := [check.name for check in report.checks if check.outcome == "failed"]:
        raise Failure(f"{device} failed: {', '.join(failed)}.")


def _require_device(layout: Layout, site_name: str, device: str) -> None:
    if (spec := layout.devices.get(device)) is None:
        nearest = ", ".join(get_close_matches(device, layout.devices, 3, cutoff=0))
        raise Mistake(f"--device: {site_name} has no device {device!r}. The nearest: {nearest}.")
    if not spec.wired:
        raise Mistake(
            f"--device: in {site_name}, {device} is not on the device link. Name another."
        )


def _ask(device: str) -> None:
    if not (sys.stdin and sys.stdin.isatty()):
        raise Mistake(
            f"There is no terminal to ask at, so nothing was sent. Once all is clear of {device},"
            " run this again with --yes."
        )
    for number in STOP_SIGNALS:  # `run_live` leaves its own handlers in place
        signal.signal(number, signal.default_int_handler)
    print(f"Is everyone clear of {device}? Go ahead? [y/N] ", end="", file=sys.stderr, flush=True)
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise Failure("Not tested. Nothing was sent.")


def _write(junit: Path, xml: bytes) -> None:
    try:
        junit.write_bytes(xml)
    except OSError as error:
        raise Mistake(
            f"{junit}: {error.strerror}. Give --junit a file in a folder that you can write to."
        ) from None
