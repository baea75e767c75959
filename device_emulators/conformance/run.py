"""One run: look at the device, make a plan, go through the checks, and leave it as it was found."""

from collections.abc import Awaitable, Callable, Sequence

from device_emulators.conformance import link_checks, timed_checks
from device_emulators.conformance.bench import Bench
from device_emulators.conformance.link import Link
from device_emulators.conformance.plan import Plan, make_plan
from device_emulators.conformance.probe import Probe, standing
from device_emulators.conformance.results import (
    Failed,
    Halted,
    Outcome,
    Refused,
    Report,
    Result,
    Skipped,
)
from wcs.protocol.devices import TEST_STRIDE
from wcs.site.layout import Layout
from wcs.site.stock import StockRow

CHECKS: tuple[Callable[[Bench], Awaitable[str]], ...] = (
    link_checks.heartbeat,
    link_checks.sync,
    link_checks.repeated_command,
    link_checks.stale_epoch,
    link_checks.wrong_boot,
    link_checks.impossible_command,
    link_checks.reconnect,
    timed_checks.travel,
    timed_checks.handling,
    link_checks.states,
)


class Run:
    """`report` is kept up to date, so that it is there however the run ends."""

    def __init__(
        self,
        link: Link,
        layout: Layout,
        device: str,
        stock: Sequence[StockRow] | None,
        speed: float,
        tell: Callable[[Result], None] = lambda result: None,
    ) -> None:
        self._layout, self._spec, self._stock = layout, layout.devices[device], stock
        self._probe, self._tell = Probe(link, device, layout.site.timing, speed), tell
        self._bench: Bench | None = None
        self.report = Report(layout.site.name, device, self._spec.kind)

    async def survey(self) -> Plan | None:
        """Only listens. None if the device is not heard, which fails it. Raises Refused."""
        probe, timing = self._probe, self._probe.timing
        try:
            await probe.listen(timing.resend)  # for the retained status
            if not probe.states or probe.state.status == "busy":
                await probe.until(lambda state: state.status != "busy", timing.silence)
        except Refused as error:
            raise Refused(f"{error} Stop it first: two must not command one device.") from None
        if not probe.states:
            silent = (
                f"No state came in {timing.silence:g} s. Check that it runs, and publishes to this"
                " broker under this site's name and this device id."
            )
            self._record("heartbeat", "failed", probe.flaw or silent)
            self.stop(f"{probe.device} was not heard.")
            return None
        if (state := probe.state).mode != "auto":
            raise Refused(f"{probe.device} is in mode {state.mode}. Switch it to auto.")
        if state.status in ("busy", "failed"):
            cure = "Let it finish" if state.status == "busy" else "Mend that, and reset it"
            raise Refused(f"{probe.device} reports {standing(state)}. {cure} before the test.")
        return make_plan(self._layout, self._spec, state, self._stock)

    async def check(self, plan: Plan, unix_s: float) -> None:
        probe = self._probe
        bench = self._bench = Bench(probe, plan, self.report, unix_s)
        probe.take_charge()
        first_seq = probe.seq
        try:
            for check in CHECKS:
                await self._try(check, bench)
            if plan.axes and plan.home:
                await bench.go(plan.home)
            if plan.has_steps:
                probe.seq = first_seq + TEST_STRIDE - 1
                await bench.reset()
        except (Halted, Refused) as error:
            self.stop(str(error))
        else:
            self.report.left = f"{probe.device} is ready, and every load is where it was."

    def stop(self, reason: str) -> None:
        """Close the report of a run that ends early. Nothing more is sent."""
        self.report.stopped = reason
        for check in CHECKS[len(self.report.checks) :]:
            self._record(check.__name__, "skipped", "The run stopped before it.")
        if self._bench is not None:
            state = self._probe.state
            self.report.left = (
                f"{state.device} last reported {standing(state)} at {state.location}, with"
                f" {', '.join(state.loads) or 'no load'}."
            )
            if loan := self._bench.borrowed:
                self.report.left += f" Check {loan.load}: it belongs in {loan.slot}."

    async def _try(self, check: Callable[[Bench], Awaitable[str]], bench: Bench) -> None:
        name, start_s = check.__name__, self._probe.link.now_s
        try:
            self._record(name, "passed", await check(bench), start_s)
        except Skipped as reason:
            self._record(name, "skipped", str(reason), start_s)
        except Failed as error:
            self._record(name, "failed", str(error), start_s)
        except Halted as error:
            self._record(name, "failed", str(error), start_s)
            raise

    def _record(
        self, name: str, outcome: Outcome, detail: str, start_s: float | None = None
    ) -> None:
        took_s = 0.0 if start_s is None else self._probe.link.now_s - start_s
        self.report.checks.append(Result(name, outcome, detail, took_s))
        self._tell(self.report.checks[-1])
