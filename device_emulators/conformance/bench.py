"""What every check works with: the probe, the plan, and the steps that several of them need."""

from dataclasses import dataclass

from device_emulators.conformance.plan import Loan, Plan
from device_emulators.conformance.probe import Probe
from device_emulators.conformance.results import Report, Skipped
from wcs.protocol.devices import Command

NOWHERE = "nowhere"  # the name of no location, so it cannot send a faulty device anywhere


@dataclass(slots=True)
class Bench:
    probe: Probe
    plan: Plan
    report: Report
    unix_s: float
    borrowed: Loan | None = None  # until it is known to be in its slot

    def require_steps(self) -> None:
        if not self.plan.has_steps:
            raise Skipped(f"A device of kind {self.plan.spec.kind} takes no steps.")

    def harmless(self) -> Command:
        """A move to another planned stop, or for a device that is not to move, a reset."""
        if not self.plan.axes:
            return self.probe.command("reset")
        axis = self.plan.axes[0]
        away = self.probe.state.location == axis.origin
        return self.probe.command("move", axis.stops[0][0] if away else axis.origin)

    def impossible(self) -> Command:
        return self.probe.command("move", NOWHERE)

    async def go(self, location: str) -> None:
        if self.probe.state.location != location:
            await self.probe.do(self.probe.command("move", location), self.plan.longest_s)

    async def reset(self) -> float:
        return await self.probe.do(self.probe.command("reset"))
