"""The tasks and orders of a recorded shift, each once, and the report of what became of them."""

from collections import Counter
from dataclasses import replace
from typing import Any

from adapters.cli.figures import Figures
from adapters.cli.recording.shift import Key, Shift, key_of
from adapters.cli.send.follow import is_of_the_plant
from adapters.files.recording_lines import OpenWork
from adapters.files.times import MAX_SECONDS
from device_emulators.tally import Tally
from wcs.protocol.events import Event, LineResult
from wcs.protocol.work import Malformed, Request, RestockTask, Scheduled, Topic, read_request
from wcs.site.layout import Layout
from wcs.site.site import Site

_ENDINGS = (".completed", ".failed", ".cancelled")
_TOLD = ("load", "sku", "quantity", "height", "target")  # events repeat these of a request


class RecordedWork:
    def __init__(self, shift: Shift, site: Site) -> None:
        self._shift, self._site = shift, site
        self.requests: list[Scheduled] = []
        self.counts: Counter[str] = Counter()  # by what the user is told of them
        self.endings: dict[Key, Event] = {}
        self._keys: set[Key] = set()
        self._picked_before: dict[Key, list[LineResult]] = {}
        self._events: dict[Key, list[tuple[float, Event]]] = {}
        for at_s, event in shift.events:
            if (key := key_of(event)) and event.kind != "restock":
                self._events.setdefault(key, []).append((at_s, event))
        self._add_sent()
        sent, self.requests = self.requests, []
        for work in shift.opening.work if shift.opening else ():
            self._add_open(work)
        for key in self._events:
            self._add_rebuilt(key)
        self.requests = sorted([*self.requests, *sent], key=lambda item: item.at_s)
        for key in self._keys:
            for at_s, event in self._events.get(key, ()):
                if event.type.endswith(_ENDINGS):
                    self.endings[key] = self._since_the_start(key, at_s, event)

    def _add(self, at_s: float, request: Request, count_as: str | None = None) -> None:
        self._keys.add((request.topic, request.id))
        due_s = None
        if due := getattr(request, "due", None):
            due_s = max(-MAX_SECONDS, min(self._shift.plant_s(due.timestamp()), MAX_SECONDS))
            request = request.model_copy(update={"due": None})
        self.requests.append(Scheduled(at_s, request, due_s))
        if count_as:
            self.counts[count_as] += 1

    def _add_sent(self) -> None:
        seen: dict[Key, list[Request]] = {}
        for at_s, request in self._shift.requests:
            if isinstance(request, Malformed):
                self.counts["Malformed messages, left out"] += 1
                continue
            if isinstance(request, RestockTask):
                self.counts["Confirmed restocks, which emulated people do afresh"] += 1
                continue
            key = request.topic, request.id
            events, earlier = self._events.get(key, ()), seen.setdefault(key, [])
            # A rejected id is forgotten, so the same message may be sent again in earnest.
            tries = 1 + sum(
                event.type.endswith(".rejected") and event.reason != "id_conflict" and when <= at_s
                for when, event in events
            )
            if earlier.count(request) >= tries or any(when < 0 for when, _ in events):
                self.counts["Repeated messages, left out"] += 1
            else:
                earlier.append(request)
                self._add(at_s, request)

    def _add_open(self, work: OpenWork) -> None:
        key, fields = (work.topic, str(work.request.get("id"))), work.request
        if key in self._keys:
            return
        at_s = self._accepted_s(key)
        if work.lines and not at_s:
            self._picked_before[key] = work.lines
            left = [(line.sku, line.ordered - line.picked) for line in work.lines]
            fields = fields | {"lines": [{"sku": sku, "quantity": n} for sku, n in left if n]}
        if not isinstance(request := read_request(work.topic, fields), Malformed):
            self._add(at_s, request, "Tasks and orders open at the start, begun afresh")

    def _add_rebuilt(self, key: Key) -> None:
        """Work that came before the recording, in an outage or over HTTP shows only in events."""
        told = [(s, event) for s, event in self._events[key] if not event.type.endswith("rejected")]
        if (
            key in self._keys
            or not told
            or any(s < 0 and e.type.endswith(_ENDINGS) for s, e in told)
        ):
            return
        fields: dict[str, Any] = {"id": key[1], "type": told[0][1].kind}
        for _, event in told:
            fields |= {name: v for name in _TOLD if (v := getattr(event, name)) is not None}
            if event.lines:
                fields["lines"] = [{"sku": x.sku, "quantity": x.ordered} for x in event.lines]
            if any(event.location == station.id for station in self._site.workstations):
                fields["to"] = event.location
        topic: Topic = "task" if key[0] == "task" else "order"
        if isinstance(request := read_request(topic, fields), Malformed):
            self.counts["Tasks and orders whose events say too little, left out"] += 1
        else:
            self._add(self._accepted_s(key), request, "Tasks and orders rebuilt from their events")

    def _accepted_s(self, key: Key) -> float:
        events = self._events.get(key, ())
        return max([0.0, *(at_s for at_s, event in events if event.type.endswith(".accepted"))])

    def _since_the_start(self, key: Key, at_s: float, event: Event) -> Event:
        """An ending, less the time and the picks that came before the recording."""
        lines = event.lines
        if lines and (before := self._picked_before.get(key)):
            pairs = zip(lines, before, strict=False)
            lines = [replace(line, picked=line.picked - was.picked) for line, was in pairs]
        return replace(event, cycle_s=event.cycle_s and min(event.cycle_s, at_s), lines=lines)

    def report(self) -> Figures:
        """What really became of this work, counted as a simulation's is."""
        tally, devices = Tally(self._site), Layout(self._site).devices
        rejections = [
            event
            for key in self._keys
            for _, event in self._events.get(key, ())
            if event.type.endswith(".rejected")
        ]
        for item in self.requests:
            tally.asked(item.request)
        others = [e for at_s, e in self._shift.events if at_s >= 0 and is_of_the_plant(e)]
        for event in (*self.endings.values(), *rejections, *others):
            tally.event(replace(event, seq=0))  # each is here once, but of several streams
        for move in self._shift.moves:
            if move.device in devices:
                tally.move(move)
        unfinished = max(0, len(self.requests) - tally.ended)
        # As in a simulation, the clock stops with the last of the work.
        ends_s = [move.end for move in self._shift.moves[-1:]]
        ends_s += [at_s for key in self._keys for at_s, _ in self._events.get(key, ())]
        elapsed_s = self._shift.length_s if unfinished else max(ends_s, default=0.0)
        return tally.report(elapsed_s) | {"strategy": "recorded", "unfinished": unfinished}
