"""What a recording shows: requests, events and the devices' steps, on the plant's clock."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from statistics import median

from adapters.cli.words import clock_time
from adapters.files.recording_lines import Entry, Header, Mark, Message, Opening
from device_emulators.moves import Move
from wcs.protocol.devices import Command, State, decode_command, decode_state
from wcs.protocol.events import Event, decode_event
from wcs.protocol.topics import device_of
from wcs.protocol.work import Malformed, Request, Topic, decode_request

Key = tuple[str, str]  # a topic and an id

_TOPICS: dict[str, Topic] = {"tasks": "task", "orders": "order"}
SPEED_TOLERANCE = 0.1


def key_of(event: Event) -> Key | None:
    """The task or order that it tells of. A message that could not be read has no `kind`."""
    topic = event.type.partition(".")[0]
    return (topic, event.id) if topic in ("task", "order") and event.id and event.kind else None


class Shift:
    """All times are plant seconds from the recording's start."""

    def __init__(self, header: Header, entries: Iterable[Entry]) -> None:
        self.opening: Opening | None = None
        self.notes: list[str] = []
        self._sent: list[tuple[float, Request | Malformed]] = []
        self._told: dict[tuple[str, int], tuple[float, Event]] = {}  # with the Unix time in it
        self._steps: list[tuple[Command, float, float, int | None]] = []
        self._commanded: dict[str, tuple[Command, float | None]] = {}
        self._origins_unix_s: list[float] = []
        marks, last_s = [], 0.0
        for entry in entries:
            last_s = max(last_s, entry.at)
            if isinstance(entry, Opening):
                self.opening = entry
            elif isinstance(entry, Mark):
                marks.append(entry.kind)
            elif isinstance(entry, Message) and not entry.retained:
                with suppress(ValueError):  # the controller could not read it either
                    self._hear(entry)
        # The start by the controller's clock, which the least delayed event shows best.
        self._origin_unix_s = max(self._origins_unix_s, default=header.started.timestamp())
        self.speed = speed = self._true_speed(header.speed)
        self.length_s = last_s * speed
        self.requests = [(at * speed, request) for at, request in self._sent]
        # Those from before the start are below 0: they answer a message that was sent again.
        self.events = sorted(
            ((self.plant_s(unix_s), event) for unix_s, event in self._told.values()),
            key=lambda each: (each[0], each[1].seq),
        )
        self.moves = [_move(c, a * speed, b * speed, n) for c, a, b, n in self._steps]
        self._note_gaps(marks)

    def plant_s(self, unix_s: float) -> float:
        return (unix_s - self._origin_unix_s) * self.speed

    def _hear(self, message: Message) -> None:
        at, topic = message.at, message.topic
        if topic in _TOPICS:
            self._sent.append((at, decode_request(_TOPICS[topic], message.payload)))
        elif topic == "events":
            event = decode_event(message.payload)
            unix_s = datetime.fromisoformat(event.time).timestamp()
            self._told.setdefault((event.stream, event.seq), (unix_s, event))
            self._origins_unix_s.append(unix_s - at)
        elif topic.startswith("devices/") and topic.endswith("/command"):
            self._command(decode_command(device_of(topic), message.payload), at)
        elif topic.startswith("devices/") and topic.endswith("/state"):
            self._state(decode_state(device_of(topic), message.payload), at)

    def _command(self, command: Command, at: float) -> None:
        last = self._commanded.get(command.device)
        if command.op not in ("sync", "reset") and not (last and last[0].seq == command.seq):
            self._commanded[command.device] = command, at

    def _state(self, state: State, at: float) -> None:
        command, since = self._commanded.get(state.device, (None, None))
        if command and since is not None and (state.seq, state.status) == (command.seq, "done"):
            self._steps.append((command, since, at, state.taken))
            self._commanded[state.device] = command, None  # a late repeat is no new step

    def _true_speed(self, stated: float) -> float:
        """An ending gives the plant seconds since its acceptance, and both give the wall time."""
        accepted: dict[Key | None, float] = {}
        speeds = []
        for unix_s, event in self._told.values():
            if event.type.endswith(".accepted"):
                accepted[key_of(event)] = unix_s
            elif event.cycle_s and (wall_s := unix_s - accepted.get(key_of(event), unix_s)) > 0.05:
                speeds.append(event.cycle_s / wall_s)
        if not speeds or abs((shown := median(speeds)) / stated - 1) <= SPEED_TOLERANCE:
            return stated
        shown = float(f"{shown:.3g}")
        self.notes.append(
            f"The recording says --speed {stated:g}, but its events show {shown:g}, which is used."
        )
        return shown

    def _note_gaps(self, marks: Iterable[str]) -> None:
        kinds = list(marks)
        if "end" not in kinds:
            self.notes.append(f"The file is cut off at {clock_time(self.length_s)}.")
        if outages := kinds.count("disconnected"):
            self.notes.append(f"Times that the recorder lost the broker: {outages:,}.")
        seqs: dict[str, list[int]] = {}
        for at_s, event in self.events:
            if at_s >= 0:
                seqs.setdefault(event.stream, []).append(event.seq)
        if missing := sum(max(each) - min(each) + 1 - len(each) for each in seqs.values()):
            self.notes.append(f"Events that the recording lacks: {missing:,}.")


def _move(command: Command, start_s: float, end_s: float, taken: int | None) -> Move:
    return Move(
        device=command.device,
        op=command.op,
        location=command.location or "",
        load=command.load,
        start=start_s,
        end=end_s,
        sku=command.sku,
        order=command.order,
        quantity=taken,
        into=command.into,
    )
