"""The controller's link: the WMS's requests and the devices' states in, events and commands out."""

import asyncio
from collections.abc import Callable
from functools import partial

from aiomqtt import Will
from pydantic import ValidationError

from adapters.mqtt.address import Address
from adapters.mqtt.connection import Connection
from adapters.mqtt.decoder import Decoder
from adapters.mqtt.overflow import Overflow
from adapters.mqtt.session import Delivery, Terms
from adapters.mqtt.unreadable import Unreadable
from wcs.protocol.devices import Command, decode_state, encode_command
from wcs.protocol.events import Status, decode_status, encode_status
from wcs.protocol.topics import Topics, device_of
from wcs.protocol.work import Topic
from wcs.service.link import Receiver

_NO_ROOM = "left it, to be sent again the requests for which there was no room"


class ControllerLink:
    """A `wcs.service.link.Link` over MQTT."""

    def __init__(self, address: Address, site: str) -> None:
        self._address = address
        self._topics = topics = Topics(site)
        self._requests: dict[str, Topic] = {topics.tasks: "task", topics.orders: "order"}
        self._status = topics.status
        self._connection: Connection | None = None
        self._unreadable = Unreadable()

    async def run(self, receiver: Receiver, will: Status) -> None:
        """Raises BrokerError if the broker cannot be reached at the start."""
        topics = self._topics
        terms = Terms(
            {topics.tasks: 1, topics.orders: 1, topics.state("+"): 0},
            persistent_id=f"wcs-controller-{topics.site}",
            will=Will(topics.status, encode_status(will), qos=1, retain=True),
        )
        overflow = Overflow(receiver.on_request, lambda: connection.renew(_NO_ROOM))
        decoder = Decoder(overflow.take)

        def forget() -> None:
            decoder.reset()
            overflow.reset()

        def disconnected(cause: str) -> None:
            forget()
            receiver.on_disconnect(cause)

        deliver = partial(self._deliver, receiver, decoder)
        connection = Connection(self._address, terms, deliver, receiver.on_connect, disconnected)
        self._connection = connection
        # A rival takes the persistent session away, so its status must come by another way.
        lookout = Connection(self._address, Terms({topics.status: 0}), deliver, quiet=True)
        try:
            async with lookout, connection:
                await asyncio.Event().wait()
        finally:
            forget()

    def send_command(self, command: Command) -> None:
        if self._connection is not None:
            self._connection.send(self._topics.command(command.device), encode_command(command))

    def send_event(self, payload: bytes, confirm: Callable[[], None]) -> None:
        if self._connection is not None:
            self._connection.post(self._topics.events, payload, confirmed=confirm)

    def send_status(self, status: Status) -> None:
        if self._connection is not None:
            self._connection.post(self._status, encode_status(status), retain=True)

    def _deliver(self, receiver: Receiver, decoder: Decoder, delivery: Delivery) -> None:
        if (topic := self._requests.get(delivery.topic)) is not None:
            decoder.add(topic, delivery)
            return
        delivery.ack()
        if not delivery.payload:  # someone has cleared a retained message
            return
        try:
            if delivery.topic == self._status:
                receiver.on_status(decode_status(delivery.payload))
            elif not delivery.retained:  # a retained state is of unknown age
                receiver.on_state(decode_state(device_of(delivery.topic), delivery.payload))
        except ValidationError as error:
            self._unreadable.note(delivery.topic, error)
