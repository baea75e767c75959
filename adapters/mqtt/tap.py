"""A listener to all of one site's topics, which no other client can notice."""

from collections.abc import Callable

from adapters.mqtt.address import Address
from adapters.mqtt.connection import Connection
from adapters.mqtt.session import Delivery, Terms
from wcs.protocol.topics import Topics


def tap(
    address: Address,
    site: str,
    heard: Callable[[str, bytes, bool], None],
    connected: Callable[[], None],
    disconnected: Callable[[str], None],
) -> Connection:
    """`heard` gets the topic under the site's own, the payload, and whether it was retained."""
    root = Topics(site).tasks.removesuffix("tasks")

    def deliver(delivery: Delivery) -> None:
        heard(delivery.topic.removeprefix(root), delivery.payload, delivery.retained)

    # One subscription keeps the order. With QoS 0 and no session, a broker never waits for this
    # client, and queues nothing for one that was killed.
    return Connection(address, Terms({f"{root}#": 0}), deliver, connected, disconnected)
