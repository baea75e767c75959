"""Stage 4: the twelve ways in which a shuttle serves a task, and their times (Table 4.4)."""

from dataclasses import dataclass
from itertools import product
from typing import Literal, NamedTuple

import numpy as np

from wcs.planning.aisle.lifts import rides_s
from wcs.planning.aisle.queues import Duration, Vector, drawn, mixed
from wcs.planning.aisle.visits import Visits
from wcs.site.aisles import ShuttleAisle

Task = Literal["store", "retrieve"]
TASKS: tuple[Task, Task] = ("store", "retrieve")


class Case(NamedTuple):
    task: Task
    after: Task
    transfer: bool
    relocation: bool


CASES = [
    Case(task, after, transfer, relocation)
    for task, transfer, relocation, after in product(TASKS, (False, True), (False, True), TASKS)
    if task == "retrieve" or not relocation
]


class Ratios(NamedTuple):
    relocation: float  # θR, of retrievals
    dual_cycle: float  # θD, of the tasks that need no transfer
    transfer: float  # θT, of all tasks

    def chance(self, case: Case) -> float:
        """Among the tasks of its kind."""
        in_turn = self.dual_cycle if case.task != case.after else 1 - self.dual_cycle
        chance = self.transfer / 2 if case.transfer else (1 - self.transfer) * in_turn
        if case.task == "store":
            return chance
        return chance * (self.relocation if case.relocation else 1 - self.relocation)


@dataclass(frozen=True, slots=True)
class Services:
    times: dict[Case, Duration]
    relocation_ratio: float
    to_lift: Duration  # the drive to the transfer station, for which the shuttle lift waits
    ride: Duration  # the shuttle lift fetches a shuttle, and takes it to its tier

    def of(self, task: Task, ratios: Ratios) -> Duration:
        return mixed((ratios.chance(c), time) for c, time in self.times.items() if c.task == task)

    def of_any(self, ratios: Ratios) -> Duration:
        return mixed((ratios.chance(case), time) for case, time in self.times.items())

    def mean_s(self, ratios: Ratios) -> float:
        return sum([ratios.chance(case) * time.mean_s for case, time in self.times.items()]) / 2


class _Tier:
    """Times along one tier. Vectors of chances begin at column 0, where the buffers are."""

    def __init__(self, aisle: ShuttleAisle, visits: Visits) -> None:
        shuttle, columns = aisle.shuttle, range(aisle.columns + 1)
        self.drive_s = np.array([shuttle.travel_s(n * aisle.column_width) for n in columns])
        self.buffer_s = shuttle.handling_s(0)
        self.slot_s = np.array([[shuttle.handling_s(d + 1)] for d in range(aisle.depth)])
        self.stores, self.clear, self.blocked = (
            np.insert(v, 0, 0.0, axis=-1) for v in (visits.stores, visits.clear, visits.blocked)
        )
        self.front, self.far_end = np.zeros((2, len(columns)))
        self.front[0] = self.far_end[-1] = 1.0
        self.dig = self._dig()

    def _summed(self, chances: Vector, times: Vector) -> Vector:
        """For each column, the sum over all columns of their chance and a time by distance."""
        return np.convolve(np.concatenate([times[:0:-1], times]), chances, "valid")

    def drive(self, start: Vector) -> tuple[Vector, Vector]:
        """The mean and variance of the drive to each column."""
        mean_s = self._summed(start, self.drive_s)
        return mean_s, self._summed(start, self.drive_s**2) - mean_s**2

    def _dig(self) -> tuple[Vector, Vector]:
        """From each column: lift the blocker, put it away as a store would be, and come back."""
        first = second = np.zeros_like(self.drive_s)
        for chances, slot_s in zip(self.stores, self.slot_s, strict=True):
            times = self.slot_s[0] + 2 * self.drive_s + slot_s
            first = first + self._summed(chances, times)
            second = second + self._summed(chances, times**2)
        return first, second - first**2

    def store(self, start: Vector) -> Duration:
        carry = drawn(self.stores, self.buffer_s + self.drive_s + self.slot_s)
        return drawn(start, self.drive_s) + carry

    def retrieve(self, start: Vector, relocation: bool) -> Duration:
        drive_s, variance = self.drive(start)
        fetch_s = drive_s + self.slot_s + self.drive_s + self.buffer_s
        if relocation:
            return drawn(self.blocked, fetch_s[-1] + self.dig[0], variance + self.dig[1])
        return drawn(self.clear, fetch_s, variance)


def services(aisle: ShuttleAisle, visits: Visits) -> Services:
    tier, ride = _Tier(aisle, visits), _ride(aisle)
    left_at = {"store": tier.stores.sum(axis=0), "retrieve": tier.front}
    to_lift = {after: drawn(left_at[after], tier.drive_s[::-1]) for after in TASKS}
    times = {}
    for case in CASES:
        start = tier.far_end if case.transfer else left_at[case.after]
        work = tier.store(start) if case.task == "store" else tier.retrieve(start, case.relocation)
        times[case] = to_lift[case.after] + ride + work if case.transfer else work
    either = mixed((0.5, drive) for drive in to_lift.values())
    return Services(times, visits.relocation_ratio, either, ride)


def _ride(aisle: ShuttleAisle) -> Duration:
    if aisle.shuttle_lift is None:
        return Duration(0.0)
    rides = rides_s(aisle, aisle.shuttle_lift)
    fetch, carry = drawn(np.ones_like(rides), rides), drawn(1 - np.eye(len(rides)), rides)
    return fetch + carry + Duration(2 * aisle.shuttle_lift.handling)
