import json
from contextlib import contextmanager

import pytest

from adapters.mqtt import decoder
from adapters.mqtt.session import Delivery
from tests.fixtures.waiting import until


@pytest.fixture
def taken(monkeypatch):
    monkeypatch.setattr(decoder, "SLICE_S", 0.0)  # a rest after every message
    return []


@contextmanager
def flooded(taken):
    it = decoder.Decoder(lambda message, ack: taken.append(message.id))
    for name in "abcde":
        payload = json.dumps({"id": name, "type": "store", "load": name}).encode()
        it.add("task", Delivery("tasks", payload, False, lambda: None))
    yield
    it.reset()


async def test_a_flood_leaves_the_loop_free_and_keeps_its_order(taken):
    with flooded(taken):
        assert taken == ["a"]
        await until(lambda: taken == list("abcde"))


async def test_what_waits_is_bounded_and_nothing_is_dropped(taken, monkeypatch):
    monkeypatch.setattr(decoder, "MAX_WAITING_BYTES", 2 * decoder.OVERHEAD_BYTES)
    with flooded(taken):
        assert taken == list("abcd")
        await until(lambda: taken == list("abcde"))
