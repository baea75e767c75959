"""What happened when in a simulation, so that any stretch of it can be measured afterwards."""

from array import array
from bisect import bisect_left, bisect_right
from collections import Counter

from device_emulators.cycles import WORK, Cycles, cycles_of, ending_of, series
from device_emulators.moves import Move
from wcs.protocol.events import Event
from wcs.site.layout import Layout
from wcs.site.site import Site

_FOR_THE_LIFT = "shuttle, for the lift"


class Meter:
    def __init__(self, site: Site) -> None:
        self._kinds = {name: device.kind for name, device in Layout(site).devices.items()}
        self.fleet = Counter(self._kinds.values())
        self.ended = 0  # in any way
        self.unfulfilled = 0  # failed or rejected
        self.first_refusal = ""  # what the first of those was told
        self.last_s = 0.0
        self.done_s, self.cycles_s = series(), series()  # by kind of work
        self.relocations_s, self.transfers_s = array("d"), array("d")
        self._starts_s, self._ends_s = series(), series()  # by kind of device
        self._still_since_s: dict[str, float] = {}  # by shuttle
        self._out_of_a_slot: set[str] = set()  # devices whose last pick was

    def event(self, event: Event, now_s: float) -> None:
        if (outcome := ending_of(event)) is None:
            return
        self.ended += 1
        if outcome in ("failed", "rejected"):
            self.unfulfilled += 1
            self.first_refusal = self.first_refusal or event.detail or ""
        if outcome == "completed" and event.kind in WORK and event.cycle_s is not None:
            self.last_s = max(self.last_s, now_s)
            self.done_s[event.kind].append(now_s)
            self.cycles_s[event.kind].append(event.cycle_s)

    def move(self, move: Move) -> None:
        kind = self._kinds[move.device]
        self._busy(kind, move.start, move.end)
        self.last_s = max(self.last_s, move.end)
        if kind == "shuttle":
            self._still_since_s[move.device] = move.end
        if kind == "shuttle-lift" and move.load:
            self._busy(_FOR_THE_LIFT, self._still_since_s.get(move.load, move.start), move.end)
            self._still_since_s[move.load] = move.end
            if move.op == "drop":
                self.transfers_s.append(move.end)
        elif move.op != "move":
            in_a_slot = move.location.count(".") == 3
            if move.op == "drop" and in_a_slot and move.device in self._out_of_a_slot:
                self.relocations_s.append(move.end)
            self._out_of_a_slot.discard(move.device)
            if move.op == "pick" and in_a_slot:
                self._out_of_a_slot.add(move.device)

    def _busy(self, kind: str, start_s: float, end_s: float) -> None:
        self._starts_s[kind].append(start_s)
        self._ends_s[kind].append(end_s)

    def cycles(self, kind: str, first_s: float = 0.0) -> Cycles | None:
        """Of the completed work that came at `first_s` or later."""
        done = zip(self.done_s.get(kind, ()), self.cycles_s.get(kind, ()), strict=True)
        return cycles_of(took_s for at_s, took_s in done if not first_s or at_s - took_s >= first_s)

    def utilization(self, first_s: float, last_s: float) -> dict[str, float]:
        """The share of the time in which each kind of device carries out a step."""
        kinds = sorted(self._starts_s.keys() - {_FOR_THE_LIFT})
        return {kind: self._at_work(kind, first_s, last_s) / self.fleet[kind] for kind in kinds}

    def occupancy(self, first_s: float, last_s: float) -> dict[str, float]:
        """As Li counts utilisation: a shuttle is also busy while it awaits its lift, and rides."""
        shares = self.utilization(first_s, last_s)
        if _FOR_THE_LIFT in self._starts_s and "shuttle" in shares:
            waiting = self._at_work(_FOR_THE_LIFT, first_s, last_s)
            shares["shuttle"] += waiting / self.fleet["shuttle"]
        return shares

    def _at_work(self, kind: str, first_s: float, last_s: float) -> float:
        steps = zip(self._starts_s[kind], self._ends_s[kind], strict=True)
        busy_s = sum(max(0.0, min(end, last_s) - max(start, first_s)) for start, end in steps)
        return busy_s / max(last_s - first_s, 1.0)


def per_hour(times_s: "array[float]", first_s: float, last_s: float) -> float:
    """How many of the rising `times_s` lie in the stretch."""
    count = bisect_right(times_s, last_s) - bisect_left(times_s, first_s)
    return 3600 * count / max(last_s - first_s, 1.0)
