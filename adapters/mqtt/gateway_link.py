"""The gateway's link: commands in and states out, for the devices of its map."""

from collections.abc import Callable, Iterable

from pydantic import ValidationError

from adapters.mqtt.address import Address
from adapters.mqtt.connection import Connection
from adapters.mqtt.session import Delivery, Terms
from adapters.mqtt.unreadable import Unreadable
from wcs.protocol.devices import Command, State, decode_command, encode_state
from wcs.protocol.topics import Topics, device_of


class GatewayLink:
    """Enter its `connection`. `linked` is told whenever the broker comes or goes."""

    def __init__(
        self,
        address: Address,
        site: str,
        devices: Iterable[str],
        command: Callable[[Command], None],
        linked: Callable[[bool], None],
    ) -> None:
        self._topics, self._command = Topics(site), command
        self._unreadable = Unreadable()
        terms = Terms({self._topics.command(device): 0 for device in devices})
        self.connection = Connection(
            address, terms, self._deliver, lambda: linked(True), lambda _: linked(False)
        )

    def publish(self, state: State) -> None:
        self.connection.send(self._topics.state(state.device), encode_state(state))

    def _deliver(self, delivery: Delivery) -> None:
        delivery.ack()
        if delivery.retained:
            return
        try:
            self._command(decode_command(device_of(delivery.topic), delivery.payload))
        except ValidationError as error:
            self._unreadable.note(delivery.topic, error)
