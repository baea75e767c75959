"""The figures of the last eight hours of plant time. They are kept in memory only."""

from bisect import bisect_left
from collections import Counter, deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from wcs.control.controller import Controller
from wcs.control.devices.device import Device
from wcs.protocol.events import Event

SHIFT_S = 8 * 3600.0
RECENT_S = 900.0  # what "now" is measured over
SAMPLE_S = 60.0
POINTS = 96
SENSORS = ("infeed", "outfeed")

Histogram = Callable[[], dict[float, float]]  # cumulative counts, by upper bound in seconds
Figures = dict[str, float | None]


@dataclass(frozen=True, slots=True)
class Sample:
    at_s: float
    totals: Counter[str]
    decisions: dict[float, float]
    backlog: int
    fill: float


class Shift:
    def __init__(self, decisions: Histogram) -> None:
        self._decisions = decisions
        self._totals: Counter[str] = Counter()
        self._samples: deque[Sample] = deque()
        self._busy: deque[tuple[float, dict[str, float]]] = deque()

    def count(self, events: Sequence[Event]) -> None:
        for event in events:
            if event.type.endswith(".completed") and event.kind and event.cycle_s is not None:
                self._totals[event.kind] += 1
                self._totals[f"{event.kind}_ms"] += round(1000 * event.cycle_s)
                self._totals["line"] += len(event.lines or ())

    def note(self, controller: Controller, now_s: float) -> None:
        if self._samples and now_s - self._samples[-1].at_s < SAMPLE_S:
            return
        self._samples.append(self._sample(controller, now_s))
        spent_s = {name: device.busy_s for name, device in controller.devices.items()}
        spent_s |= {name: x.standstill.total_s for name, x in controller.dispenser_lines.items()}
        self._busy.append((now_s, spent_s))
        while now_s - self._samples[0].at_s > SHIFT_S:
            self._samples.popleft()
        while len(self._busy) > 1 and now_s - self._busy[1][0] > RECENT_S:
            self._busy.popleft()

    def _sample(self, controller: Controller, now_s: float) -> Sample:
        racks = controller.inventory.racks.values()
        fill = sum(rack.occupied for rack in racks) / (sum(rack.slots for rack in racks) or 1)
        backlog = len(controller.tasks) + len(controller.orders)
        return Sample(now_s, self._totals.copy(), self._decisions(), backlog, fill)

    def figures(self, controller: Controller, now_s: float) -> dict[str, Any]:
        latest = self._sample(controller, now_s)
        samples = [*self._samples, latest]
        recent = next(sample for sample in samples if now_s - sample.at_s <= RECENT_S)
        shift = _between(samples[0], latest)
        shift["backlog"] = sum(sample.backlog for sample in samples) / len(samples)
        shift["fill"] = sum(sample.fill for sample in samples) / len(samples)
        return {"now": _between(recent, latest), "shift": shift, "span_s": now_s - samples[0].at_s}

    def series(self) -> list[Figures]:
        """What "now" has shown over the shift."""
        samples = list(self._samples)
        times_s = [sample.at_s for sample in samples]
        return [
            _between(samples[bisect_left(times_s, last.at_s - RECENT_S)], last)
            for last in samples[1 :: 1 + len(samples) // POINTS]
        ]

    def busy_shares(self, devices: Iterable[Device], now_s: float) -> dict[str, float]:
        """By device, over the recent past."""
        return self._shares({d.id: d.busy_s for d in devices if d.spec.kind not in SENSORS}, now_s)

    def standstill_shares(self, controller: Controller, now_s: float) -> dict[str, float]:
        """By dispenser line, likewise."""
        lines = controller.dispenser_lines.values()
        return self._shares({line.id: line.standstill.total_s for line in lines}, now_s)

    def _shares(self, spent_s: dict[str, float], now_s: float) -> dict[str, float]:
        since_s, before = self._busy[0] if self._busy else (now_s, spent_s)
        span_s = max(now_s - since_s, SAMPLE_S)
        return {
            name: min(max(total_s - before.get(name, 0.0), 0.0) / span_s, 1.0)
            for name, total_s in spent_s.items()
        }


def _between(first: Sample, last: Sample) -> Figures:
    done, hours = last.totals - first.totals, (last.at_s - first.at_s) / 3600
    figures: Figures = {"at_s": last.at_s, "backlog": last.backlog, "fill": last.fill}
    for kind in ("store", "retrieve", "line"):
        figures[f"{kind}_rate"] = done[kind] / hours if hours * 3600 >= SAMPLE_S / 2 else None
    for kind in ("store", "retrieve", "order"):
        figures[f"{kind}_cycle_s"] = done[f"{kind}_ms"] / done[kind] / 1000 if done[kind] else None
    counts = {bound: n - first.decisions.get(bound, 0) for bound, n in last.decisions.items()}
    total = max(counts.values(), default=0)
    within = [bound for bound, n in counts.items() if total and n >= 0.99 * total]
    figures["decision_ms"] = 1000 * min(*within, 1.0) if within else None
    return figures
