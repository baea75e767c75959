"""The figures of one run, counted from its events and its move log."""

from collections import Counter, defaultdict
from typing import Any

from device_emulators.cycles import ENDINGS, WORK, cycles_of, ending_of, series
from device_emulators.moves import Move
from wcs.protocol.events import Event
from wcs.protocol.work import NewOrder, Request
from wcs.site.layout import Layout
from wcs.site.site import Site

REPLENISHMENT = ("pallet_visits", "totes_filled", "units_decanted", "pallets_shipped")
DISPENSING = ("stops", "pieces", "channel_restocks", "feeder_restocks", "pieces_restocked")


class Tally:
    def __init__(self, site: Site) -> None:
        self._site = site
        self._kinds = {name: device.kind for name, device in Layout(site).devices.items()}
        self.ended = 0
        self._counts: Counter[str] = Counter()
        self._reasons: Counter[str] = Counter()
        self._cycles_s = series()
        self._busy_s: defaultdict[str, float] = defaultdict(float)
        self._presented: dict[str, str | None] = {}  # by station queue
        self._opened: dict[str, str | None] = {}  # the pallet being decanted, by queue
        self._last_s = self._standstill_s = 0.0
        self._seen: defaultdict[int, int] = defaultdict(int)  # a bit for each seq, in blocks

    def asked(self, request: Request) -> None:
        if isinstance(request, NewOrder):
            self._counts["units_ordered"] += sum(line.quantity for line in request.lines)

    def event(self, event: Event) -> None:
        if event.seq and not self._is_new(event.seq):
            return
        if event.reason == "shipped":
            self._counts["pallets_shipped"] += 1
        topic = event.type.partition(".")[0]
        if topic in ("restock", "line"):
            self._line_event(event)
        if (outcome := ending_of(event)) is None:
            return
        self.ended += 1
        if event.reason:
            self._reasons[event.reason] += 1
        self._counts[f"{topic}s_{outcome}"] += 1
        if event.lines:
            self._counts["units_picked"] += sum(line.picked for line in event.lines)
        if outcome == "completed" and event.kind and event.cycle_s is not None:
            self._cycles_s[event.kind].append(event.cycle_s)

    def _line_event(self, event: Event) -> None:
        if event.type == "restock.completed":
            self._counts[f"{event.kind}_restocks"] += 1
            self._counts["pieces_restocked"] += (event.quantity or 0) * (event.kind == "channel")
        self._counts["stops"] += event.type == "line.stopped"
        if event.type == "line.resumed":
            self._standstill_s += event.cycle_s or 0.0

    def _is_new(self, seq: int) -> bool:
        """Events can be repeated, and can come out of order."""
        block, bit = divmod(seq, 4096)
        before = self._seen[block]
        self._seen[block] |= 1 << bit
        return self._seen[block] != before

    def move(self, move: Move) -> None:
        self._busy_s[move.device] += move.end - move.start
        self._last_s = move.end
        if move.op == "take" and self._presented.get(move.device) != move.load:
            self._presented[move.device] = move.load
            self._counts["tote_visits"] += 1
        elif move.op == "send":
            self._presented = {at: t for at, t in self._presented.items() if t != move.load}
        elif move.op == "dispense":
            self._counts["pieces"] += move.quantity or 0
        elif move.op == "pick":
            self._opened.pop(move.location, None)
        elif move.op == "decant":
            self._counts["pallet_visits"] += self._opened.get(move.location) != move.load
            self._opened[move.location] = move.load
            self._counts["totes_filled"] += bool(move.quantity)
            self._counts["units_decanted"] += move.quantity or 0

    def report(self, elapsed_s: float | None = None) -> dict[str, Any]:
        elapsed_s = elapsed_s or self._last_s
        report: dict[str, Any] = {"strategy": self._site.strategy, "elapsed_s": round(elapsed_s, 1)}
        counted = [f"{topic}_{outcome}" for topic in ("tasks", "orders") for outcome in ENDINGS]
        for name in (*counted, "units_ordered", "units_picked", "tote_visits"):
            report[name] = self._counts[name]
        if self._site.decant_stations:
            report["replenishment"] = {name: self._counts[name] for name in REPLENISHMENT}
        if self._site.dispenser_lines:
            report["dispensers"] = {"standstill_s": round(self._standstill_s, 1)}
            report["dispensers"] |= {name: self._counts[name] for name in DISPENSING}
        report["reasons"] = dict(self._reasons.most_common())
        for kind in WORK:
            if cycles := cycles_of(self._cycles_s.get(kind, ())):
                report[kind] = {
                    "count": cycles.count,
                    "per_hour": round(cycles.count * 3600 / max(elapsed_s, 1.0), 1),
                    "mean_s": round(cycles.mean_s, 1),
                    "p95_s": round(cycles.p95_s, 1),
                    "max_s": round(cycles.max_s, 1),
                }
        fleet, busy_s = Counter(self._kinds.values()), defaultdict[str, float](float)
        for device, seconds in self._busy_s.items():
            busy_s[self._kinds[device]] += seconds
        report["utilization"] = {
            kind: round(seconds / fleet[kind] / max(elapsed_s, 1.0), 3)
            for kind, seconds in sorted(busy_s.items())
        }
        return report
