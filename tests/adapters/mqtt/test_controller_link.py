import asyncio
import math
from contextlib import asynccontextmanager

import pytest
from structlog.testing import capture_logs

from adapters.mqtt import connection, overflow
from adapters.mqtt.address import Address, BrokerError
from adapters.mqtt.controller_link import ControllerLink
from tests.fixtures.brokers import Mosquitto
from tests.fixtures.client import plain_client
from tests.fixtures.waiting import meanwhile, until
from wcs.protocol.devices import Command, State
from wcs.protocol.events import Status

WILL = Status("offline", 7)
STATE = "devices/A1.shuttle-1/state"


class Inbox:
    def __init__(self):
        self.connects, self.disconnects = 0, 0
        self.states, self.statuses, self.requests, self.acks = [], [], [], {}
        self.room, self.refused = math.inf, 0

    def on_connect(self):
        self.connects += 1

    def on_disconnect(self, cause):
        self.disconnects += 1

    def on_state(self, state):
        self.states.append(state)

    def on_status(self, status):
        self.statuses.append(status)

    def on_request(self, message, ack):
        if len(self.acks) >= self.room:
            self.refused += 1
            return False
        self.requests.append(message)
        self.acks[message.id] = ack
        return True


@asynccontextmanager
async def linked(address):
    link, inbox = ControllerLink(address, "north"), Inbox()
    async with meanwhile(link.run(inbox, WILL)):
        await until(lambda: inbox.connects)
        yield link, inbox


def store(name):
    return {"id": name, "type": "store", "load": f"T-{name}"}


async def test_a_request_comes_again_until_it_is_acknowledged(broker):
    async with plain_client(broker.address, "north") as wms:
        async with linked(broker.address) as (link, inbox):
            await wms.publish("tasks", store("kept"))
            await wms.publish("tasks", store("dropped"))
            await until(lambda: len(inbox.acks) == 2)
            inbox.acks["kept"]()
            link.send_status(WILL)
        async with linked(broker.address) as (_, inbox):
            await wms.publish("tasks", store("last"))
            await until(lambda: {"dropped", "last"} <= inbox.acks.keys())
    assert inbox.acks.keys() == {"dropped", "last"}


@pytest.mark.parametrize("room", [0, 2])
async def test_requests_that_found_no_room_come_again(broker, room, monkeypatch):
    monkeypatch.setattr(overflow, "PAUSE_S", 0.01)
    async with linked(broker.address) as (_, inbox), plain_client(broker.address, "north") as wms:
        inbox.room = room
        for name in "abcde":
            await wms.publish("tasks", store(name))
        await until(lambda: inbox.refused)
        inbox.room = math.inf
        for ack in list(inbox.acks.values()):
            ack()
        await until(lambda: len(inbox.acks) == 5)
    assert sorted(inbox.acks) == list("abcde")


async def test_work_waits_for_an_absent_controller_even_across_a_broker_restart(broker):
    async with linked(broker.address):
        pass
    async with plain_client(broker.address, "north") as wms:
        await wms.publish("orders", {"id": "o1", "lines": [{"sku": "A", "quantity": 6}]})
    await broker.stop()
    await broker.start()
    async with linked(broker.address) as (_, inbox):
        order = (await until(lambda: inbox.requests))[0]
    assert (order.topic, order.id, order.lines[0].quantity) == ("order", "o1", 6)


async def test_unreadable_and_oversized_requests_are_passed_on_to_be_rejected(broker):
    async with linked(broker.address) as (_, inbox), plain_client(broker.address, "north") as wms:
        await wms.publish("tasks", b"\xff")
        await wms.publish("tasks", b" " * 2_000_000)
        await until(lambda: len(inbox.requests) >= 2)
    assert {request.reason for request in inbox.requests} == {"malformed", "too_large"}


async def test_retained_and_unreadable_states_are_dropped(broker):
    async with plain_client(broker.address, "north") as device:
        await device.publish(STATE, {"boot": "old", "n": 9}, retain=True)
        with capture_logs() as logs:
            async with linked(broker.address) as (_, inbox):
                await device.publish(STATE, {"n": 1})
                await device.publish(STATE, b"{")
                await device.publish(STATE, {"boot": "new", "n": 2})
                await until(lambda: inbox.states)
    assert inbox.states == [State("new", 2, device="A1.shuttle-1")]
    assert [entry["cause"] for entry in logs] == ["boot: Field required."]


async def test_a_burst_of_events_is_delivered_and_confirmed_in_order(broker):
    confirmed = []
    async with (
        plain_client(broker.address, "north", "events") as wms,
        linked(broker.address) as (link, _),
    ):
        for seq in range(300):
            link.send_event(b'{"seq":%d}' % seq, lambda seq=seq: confirmed.append(seq))
        await until(lambda: len(confirmed) == len({e["seq"] for e in wms.heard("events")}) == 300)
    assert confirmed == list(range(300))


async def test_the_last_status_is_flushed_and_no_will_follows_it(broker):
    async with linked(broker.address) as (link, _):
        link.send_status(Status("offline", 7, "b41e"))
    async with plain_client(broker.address, "north", "status") as wms:
        assert await wms.hear("status") == {"state": "offline", "epoch": 7, "stream": "b41e"}


async def test_the_link_returns_with_the_broker_and_drops_what_was_sent_meanwhile(broker):
    topic = "devices/C1.crane/command"
    async with linked(broker.address) as (link, inbox):
        await broker.stop()
        await until(lambda: inbox.disconnects)
        link.send_command(Command("sync", 6, device="C1.crane"))
        link.send_event(b"{}", lambda: pytest.fail("nothing has confirmed it"))
        await broker.start()
        async with plain_client(broker.address, "north", topic) as crane:
            await until(lambda: inbox.connects == 2)
            link.send_command(Command("sync", 7, device="C1.crane"))
            assert await crane.hear(topic) == {"op": "sync", "epoch": 7}


async def test_a_controller_hears_the_rival_that_took_its_session(broker):
    async with linked(broker.address) as (_, old), linked(broker.address) as (rival, _):
        rival.send_status(Status("ready", 8))
        await until(lambda: old.disconnects and Status("ready", 8) in old.statuses)


async def test_a_broker_that_starts_a_moment_later_is_waited_for(broker, monkeypatch):
    monkeypatch.setattr(connection, "PATIENCE_S", 60)
    inbox = Inbox()
    await broker.stop()
    async with meanwhile(ControllerLink(broker.address, "north").run(inbox, WILL)):
        await broker.start()
        await until(lambda: inbox.connects)


async def test_an_unreachable_broker_is_named(nowhere, monkeypatch):
    monkeypatch.setattr(connection, "PATIENCE_S", 0.1)
    with pytest.raises(BrokerError, match=f"{nowhere}.*Check that it is running"):
        await ControllerLink(nowhere, "north").run(Inbox(), WILL)


async def test_a_broker_that_refuses_the_client_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(connection, "PATIENCE_S", 0)
    strict = Mosquitto(tmp_path / "strict")
    strict.settings.write_text(strict.settings.read_text() + "allow_anonymous false\n")
    await strict.start()
    try:
        with pytest.raises(BrokerError, match="Not authorized"):
            await ControllerLink(strict.address, "north").run(Inbox(), WILL)
    finally:
        await strict.stop()


async def test_a_link_that_waits_for_a_mute_server_can_be_cancelled():
    callers = []
    async with await asyncio.start_server(lambda _, w: callers.append(w), "127.0.0.1", 0) as mute:
        link = ControllerLink(Address(*mute.sockets[0].getsockname()), "north")
        async with meanwhile(link.run(Inbox(), WILL)) as running:
            await until(lambda: callers)
        callers[0].close()
    assert running.cancelled()
