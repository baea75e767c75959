"""One network connection to a broker. Only this file reaches into aiomqtt's inner paho client.

aiomqtt acknowledges a message before anyone has seen it, and spends a task and several turns of
the loop on each one. Through paho, we acknowledge by hand and move messages in batches.
"""

import asyncio
import socket
import ssl
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import aiomqtt
from paho.mqtt.client import Client, MQTTMessage, MQTTMessageInfo
from paho.mqtt.enums import MQTTErrorCode
from paho.mqtt.reasoncodes import ReasonCode

from adapters.mqtt.address import Address
from adapters.mqtt.errors import HungUp

TIMEOUT_S = 10.0
KEEPALIVE_S = 15
MAX_BATCH = 256  # messages read before other work gets a turn


@dataclass(frozen=True, slots=True)
class Terms:
    """What a client asks of the broker at each connection."""

    subscriptions: Mapping[str, int] = field(default_factory=dict)  # topic filter to QoS
    persistent_id: str | None = None  # the broker keeps this client's messages while it is away
    will: aiomqtt.Will | None = None


@dataclass(slots=True)
class Delivery:
    topic: str
    payload: bytes
    retained: bool
    ack: Callable[[], None]  # until it is called, the broker keeps a QoS 1 message


class Session:
    """Used once: `open`, then `close`, even if opening failed."""

    def __init__(
        self,
        address: Address,
        terms: Terms,
        deliver: Callable[[Delivery], None],
        after_read: Callable[[], None],
    ) -> None:
        self._terms, self._deliver, self._after_read = terms, deliver, after_read
        self._loop = asyncio.get_running_loop()
        self._client = aiomqtt.Client(
            address.host,
            address.port,
            username=address.credentials.username,
            password=address.credentials.password,
            tls_context=address.credentials.tls,
            identifier=terms.persistent_id,
            clean_session=terms.persistent_id is None,
            will=terms.will,
            timeout=TIMEOUT_S,
            keepalive=KEEPALIVE_S,
            max_inflight_messages=0,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        )
        self._paho: Client = self._client._client
        self._paho.manual_ack_set(True)
        self._paho.disable_logger()
        self._paho.on_publish = None
        self._paho.on_message = self._on_message
        self._paho.on_disconnect = self._on_disconnect
        self._entering: asyncio.Task[aiomqtt.Client] | None = None
        # A persistent session's messages come at once; they wait here until they can be answered.
        self._early: list[Delivery] | None = []
        self._received = 0
        self._given_up: asyncio.Future[str] = self._loop.create_future()

    async def open(self) -> None:
        """Raises MqttError."""
        # Connecting runs in a thread, which a cancellation would leave holding the socket.
        self._entering = asyncio.create_task(self._client.__aenter__())
        await asyncio.shield(self._entering)
        if (sock := self._paho.socket()) is None:
            raise HungUp("the broker hung up")
        self._loop.add_reader(sock.fileno(), self._read)
        self._paho.on_socket_register_write = lambda *_: self._write_soon()
        if wanted := list(self._terms.subscriptions.items()):
            codes = await self._client.subscribe(wanted)
            for (topic, _), code in zip(wanted, codes, strict=True):
                if isinstance(code, ReasonCode) and code.is_failure:
                    raise aiomqtt.MqttError(f"the broker refused a subscription to {topic}")

    def start_delivering(self) -> None:
        early, self._early = self._early or [], None
        for delivery in early:
            self._deliver(delivery)

    def publish(self, topic: str, payload: bytes, qos: int, retain: bool) -> MQTTMessageInfo:
        while True:
            receipt = self._paho.publish(topic, payload, qos, retain)
            if receipt.rc != MQTTErrorCode.MQTT_ERR_QUEUE_SIZE:  # that message id is still in use
                return receipt

    def flush(self) -> None:
        """Write what has been published now, and not in the loop's next turn."""
        if self._paho.want_write():
            self._write()

    def give_up(self, cause: str) -> None:
        """Have `lost` return."""
        if not self._given_up.done():
            self._given_up.set_result(cause)

    async def lost(self) -> str:
        """Wait for the connection to end, and say why it did."""
        endings: list[asyncio.Future[Any]] = [self._client._disconnected, self._given_up]
        await asyncio.wait(endings, return_when=asyncio.FIRST_COMPLETED)
        if self._given_up.done():
            return self._given_up.result()
        error = self._client._disconnected.exception()
        if error is None or "Unspecified error" in str(error):  # all that MQTT 3.1.1 can say
            return "the connection was closed"
        return str(error) if isinstance(error, aiomqtt.MqttError) else repr(error)

    async def close(self) -> None:
        """A clean disconnection, after which the broker sends no will."""
        try:
            if await self._entered():
                self._client.timeout = 1.0
                with suppress(aiomqtt.MqttError):
                    await self._client.__aexit__(None, None, None)
        finally:
            # aiomqtt leaves these behind when the broker refuses it or does not answer.
            self._paho._sock_close()
            if (keepalive := self._client._misc_task) is not None:
                keepalive.cancel()
                await asyncio.wait([keepalive])
            for outcome in (self._client._connected, self._client._disconnected):
                if outcome.done() and not outcome.cancelled():
                    outcome.exception()

    async def _entered(self) -> bool:
        """Let the connecting thread end, but wait for no answer from the broker."""
        if (entering := self._entering) is None:
            return False
        while not entering.done():
            has_socket = self._client._misc_task is not None
            await asyncio.wait([entering], timeout=0.1)
            if has_socket:
                entering.cancel()
        return not entering.cancelled() and entering.exception() is None

    def _on_disconnect(self, *details: Any) -> None:
        # A refused client certificate ends so, and aiomqtt would wait on for an answer.
        if not self._client._connected.done():
            self._client._connected.set_exception(HungUp("the broker hung up"))
        elif not self._client._connected.cancelled():
            self._client._on_disconnect(*details)

    def _on_message(self, _client: Client, _userdata: object, message: MQTTMessage) -> None:
        self._received += 1
        ack = partial(self._ack, message.mid, message.qos)
        delivery = Delivery(message.topic, bytes(message.payload), bool(message.retain), ack)
        if self._early is not None:
            self._early.append(delivery)
        elif not self._given_up.done():
            self._deliver(delivery)

    def _ack(self, mid: int, qos: int) -> None:
        # On a later connection, this id could name another message.
        if qos and self._paho.socket() is not None:
            self._paho.ack(mid, qos)

    def _read(self) -> None:
        try:
            for _ in range(MAX_BATCH):
                before = self._received
                self._paho.loop_read()
                if self._received == before:
                    break
        except Exception as error:
            if not self._client._disconnected.done():
                self._client._disconnected.set_exception(error)
        else:
            # What TLS has already decrypted does not make the socket readable again.
            if isinstance(sock := self._paho.socket(), ssl.SSLSocket) and sock.pending():
                self._loop.call_soon(self._read)
        self._after_read()

    def _write_soon(self) -> None:
        self._loop.call_soon(self.flush)

    def _write(self) -> None:
        self._paho.loop_write()
        if self._paho.want_write() and (sock := self._paho.socket()) is not None:
            self._loop.add_writer(sock.fileno(), self._paho.loop_write)
