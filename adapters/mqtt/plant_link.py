"""The emulated plant's link: commands and events in, states and people's answers out."""

import asyncio
import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Protocol, Self

from pydantic import ValidationError

from adapters.mqtt.address import Address
from adapters.mqtt.connection import Connection
from adapters.mqtt.session import Delivery, Terms
from adapters.mqtt.unreadable import Unreadable
from device_emulators.plant import Plant
from wcs.protocol.devices import Command, State, decode_command, decode_state, encode_state
from wcs.protocol.events import decode_event
from wcs.protocol.topics import Topics, device_of
from wcs.protocol.work import encode_request
from wcs.service.pace import Pace
from wcs.site.layout import Layout


class Plcs(Protocol):
    """Devices whose states and commands go another way than by the broker."""

    @property
    def devices(self) -> frozenset[str]: ...

    def publish(self, state: State) -> None: ...


@dataclass(frozen=True, slots=True)
class Part:
    """The devices of a plant that emulates only some of its site's."""

    devices: frozenset[str]
    session: str  # tells its session at the broker from those of the site's other parts

    @classmethod
    def of(cls, layout: Layout, devices: frozenset[str]) -> Self:
        """Parts share no device, so one device names each.

        The part with the first infeed carries on the whole plant's session, and so finds the
        stores that were accepted while its choice of devices was being changed.
        """
        specs = sorted(layout.devices.values(), key=lambda spec: spec.kind != "infeed")
        first = next(spec for spec in specs if spec.id in devices)
        return cls(devices, "" if first is specs[0] else "_" + first.id.replace(".", "_"))


def shared_clock_s(speed: float) -> float:
    """The plant time of every part, so that their move logs can be merged."""
    return time.time() * speed


class PlantLink:
    """Give `publish` to the Plant, and that plant to `run`."""

    def __init__(
        self, address: Address, site: str, plcs: Plcs | None = None, part: Part | None = None
    ) -> None:
        self.connected = asyncio.Event()
        self._topics = topics = Topics(site)
        self._events = topics.events
        # Persistent, because the load of a store that is accepted meanwhile must still come.
        filters = {topics.command("+"): 0, topics.events: 1}
        if part is not None:
            filters[topics.state("+")] = 0
        terms = Terms(filters, f"wcs-plant-{site}{part.session if part else ''}")
        self._part = part
        self._followed = 0
        self._connection = Connection(address, terms, self._deliver, self._on_connect)
        self._answers: dict[str, bytes] = {}  # by id, until the broker has them
        self._inbox: list[Delivery] = []
        self._plcs = plcs
        self._on_plcs = plcs.devices if plcs else frozenset()
        self._from_plcs: list[Command] = []
        self._outbox: list[State] = []
        self._last_ended: dict[str, int] = {}  # by device, the seq of its last step
        self._unsaved = False
        self._wake = asyncio.Event()
        self._unreadable = Unreadable()
        self._pace = Pace(0.0)  # it stands still until `run`

    def publish(self, state: State) -> None:
        self._outbox.append(state)
        if state.status in ("done", "failed") and self._last_ended.get(state.device) != state.seq:
            self._last_ended[state.device] = state.seq
            self._unsaved = True
        self._wake.set()

    def command(self, command: Command) -> None:
        """One that a PLC has been given."""
        self._from_plcs.append(command)
        self._wake.set()

    async def run(self, plant: Plant, speed: float, save: Callable[[], None] | None = None) -> None:
        """Until cancelled. `save` is called before the end of any step is told."""
        async with self._connection:
            start_s = max(plant.now_s, shared_clock_s(speed) if self._part else 0.0)
            pace = self._pace = Pace(speed, start_s)
            while True:
                self._turn(plant, max(plant.now_s, pace.now_s), save)
                self._wake.clear()
                wake_s = pace.wall_time_s(plant.next_wake_s)
                with suppress(TimeoutError):
                    async with asyncio.timeout_at(wake_s if math.isfinite(wake_s) else None):
                        await self._wake.wait()

    def step_in(self) -> float:
        """The plant time, for a caller about to act on the plant. The link then looks afresh."""
        self._wake.set()
        return self._pace.now_s

    def set_speed(self, plant: Plant, speed: float) -> None:
        """While `run` runs."""
        plant.set_speed(speed, self._pace.set_speed(speed))
        self._wake.set()

    def _on_connect(self) -> None:
        self.connected.set()
        for name in list(self._answers):
            self._post(name)

    def _post(self, name: str) -> None:
        def confirmed() -> None:
            self._answers.pop(name, None)

        if payload := self._answers.get(name):
            self._connection.post(self._topics.tasks, payload, confirmed=confirmed)

    def _deliver(self, delivery: Delivery) -> None:
        self._inbox.append(delivery)
        self._wake.set()

    def _turn(self, plant: Plant, now_s: float, save: Callable[[], None] | None) -> None:
        plant.advance(now_s)
        inbox, self._inbox = self._inbox, []
        for delivery in inbox:
            if not delivery.retained:
                self._hand_over(plant, delivery, now_s)
        commands, self._from_plcs = self._from_plcs, []
        for command in commands:
            plant.command(command, now_s)
        if save is not None and (
            self._unsaved or plant.requests or plant.followed != self._followed
        ):
            save()
            self._unsaved, self._followed = False, plant.followed
        for state in self._outbox:
            if self._plcs is not None and state.device in self._on_plcs:
                self._plcs.publish(state)
            else:
                self._connection.send(self._topics.state(state.device), encode_state(state))
        self._outbox.clear()
        while plant.requests:
            request = plant.requests.popleft()
            self._answers[request.id] = encode_request(request)
            self._post(request.id)
        for delivery in inbox:
            delivery.ack()

    def _hand_over(self, plant: Plant, delivery: Delivery, now_s: float) -> None:
        try:
            if delivery.topic == self._events:
                event = decode_event(delivery.payload)
                plant.event(event, now_s)
                self._unsaved |= event.kind in ("store", "receive", "channel", "feeder")
            elif delivery.topic.endswith("/state"):
                device = device_of(delivery.topic)
                if self._part is not None and device not in self._part.devices:
                    plant.follow(decode_state(device, delivery.payload), now_s)
            elif (device := device_of(delivery.topic)) not in self._on_plcs:
                plant.command(decode_command(device, delivery.payload), now_s)
        except ValidationError as error:
            self._unreadable.note(delivery.topic, error)
