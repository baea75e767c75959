"""What a check, and a whole run, can come to."""

from dataclasses import dataclass, field
from typing import Literal

Outcome = Literal["passed", "failed", "skipped"]


class Failed(Exception):
    """The device broke a rule. The other checks can still run."""


class Skipped(Exception):
    """The check does not apply, for this reason."""


class Halted(Exception):
    """The device failed so that it is not safe to command it any further."""


class Refused(Exception):
    """The device is not ours to command. The message gives the cure."""


@dataclass(frozen=True, slots=True)
class Result:
    name: str
    outcome: Outcome
    detail: str
    took_s: float = 0.0


@dataclass(frozen=True, slots=True)
class Timing:
    """One step, in plant seconds, with the link's delay taken off."""

    step: str
    expected_s: float
    measured_s: float
    allowed_s: float  # either way
    distance_m: float = 0.0

    @property
    def fits(self) -> bool:
        return abs(self.measured_s - self.expected_s) <= self.allowed_s


@dataclass(frozen=True, slots=True)
class Setting:
    """A key of the site file, and the value that the measurements ask for."""

    key: str
    site: float
    fitted: float | None  # None if the moves do not show it


@dataclass(slots=True)
class Report:
    site: str
    device: str
    kind: str
    checks: list[Result] = field(default_factory=list)
    timings: list[Timing] = field(default_factory=list)
    settings: list[Setting] = field(default_factory=list)
    round_trip_s: float | None = None
    stopped: str | None = None  # why the run did not reach its end
    left: str = ""  # how the device stands now

    def count(self, outcome: Outcome) -> int:
        return sum(check.outcome == outcome for check in self.checks)

    @property
    def passed(self) -> bool:
        return not (self.stopped or self.count("failed"))
