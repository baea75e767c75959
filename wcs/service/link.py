"""What the service needs of its connection to the devices and the WMS.

Everything here is a plain call on the event loop's thread, so that a device's state reaches the
controller, and its answer the socket, without passing through a queue and a task on each side.
"""

from collections.abc import Callable
from typing import Protocol

from wcs.protocol.devices import Command, State
from wcs.protocol.events import Status
from wcs.protocol.work import Malformed, Request


class Receiver(Protocol):
    """Where a link delivers. No call blocks or raises, so a socket callback may make them."""

    def on_connect(self) -> None:
        """The link has subscribed and can send. Messages may have come before this."""

    def on_disconnect(self, cause: str) -> None:
        """The connection is lost, or an attempt to make one has failed."""

    def on_state(self, state: State) -> None:
        """A device's state. The link drops those that are unreadable or retained."""

    def on_request(self, message: Request | Malformed, ack: Callable[[], None]) -> bool:
        """A message from the WMS. False if there is no room: the link must have it sent again.

        `ack` is called once its effect is durable, in order of arrival, or never if there is no
        room for it. It must do nothing if the connection that brought the message has gone.
        """

    def on_status(self, status: Status) -> None:
        """Whatever appears on the status topic: retained or not, this controller's or not."""


class Link(Protocol):
    """The `send_` calls never block or raise. While disconnected, they drop what they are given."""

    async def run(self, receiver: Receiver, will: Status) -> None:
        """Connect, deliver and reconnect until cancelled. Then flush what was sent, and leave.

        `will` is the retained status for the broker to publish if the controller dies.
        An exception from here ends the service.
        """

    def send_command(self, command: Command) -> None:
        """To `command.device`, at QoS 0."""

    def send_event(self, payload: bytes, confirm: Callable[[], None]) -> None:
        """At QoS 1, calling `confirm` when the broker has acknowledged it.

        The service bounds how many are unconfirmed, and sends those again after a reconnect.
        """

    def send_status(self, status: Status) -> None:
        """Retained, at QoS 1. The service sends it after each connect, and `offline` at its end."""
