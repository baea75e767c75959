"""Device messages, events and topics."""

import json
from dataclasses import replace

import pytest
from pydantic import ValidationError

from wcs.protocol import devices, events
from wcs.protocol.devices import Command, Fault, State
from wcs.protocol.events import Event, LineResult, Status
from wcs.protocol.topics import Topics, device_of


def test_a_command_carries_only_what_is_set_and_its_device_travels_in_the_topic():
    payload = devices.encode_command(Command("sync", 7, device="A1.shuttle-1"))
    assert json.loads(payload) == {"op": "sync", "epoch": 7}
    assert devices.decode_command("C1.crane", payload) == Command("sync", 7, device="C1.crane")


def test_a_state_is_whole_but_has_room_and_taken_only_where_they_apply():
    state = State("9f2c", 5, loads=("T1",), room=0, device="A1.outfeed")
    sent = json.loads(devices.encode_state(state))
    assert (sent["fault"], sent["room"], "taken" in sent, "device" in sent) == (None, 0, 0, 0)
    failed = replace(state, status="failed", fault=Fault("no_room", "Full."))
    assert devices.decode_state("A1.outfeed", devices.encode_state(failed)) == failed


def test_a_state_may_have_unknown_fields():
    assert devices.decode_state("d", b'{"boot":"b","n":1,"volts":24}') == State("b", 1, device="d")


@pytest.mark.parametrize("wrong", [{"n": -1}, {"mode": "on"}, {"loads": ["T"] * 257}, {"boot": 1}])
def test_an_impossible_state_is_refused(wrong):
    with pytest.raises(ValidationError):
        devices.decode_state("d", json.dumps({"boot": "b", "n": 1} | wrong).encode())


def test_events_and_status_survive_the_wire_without_their_empty_fields():
    event = Event("order.completed", "o1", lines=[LineResult("X", 6, 0)], stream="s", seq=3)
    assert b"null" not in events.encode_event(event)
    assert events.decode_event(events.encode_event(event)) == event
    assert events.decode_status(events.encode_status(Status("ready", 7))) == Status("ready", 7)


def test_times_are_utc_to_the_millisecond():
    assert events.iso_time(86_400.125) == "1970-01-02T00:00:00.125Z"


def test_topics_lie_under_the_site_and_name_their_device():
    topics = Topics("north")
    assert topics.orders == "wcs/v1/north/orders"
    assert topics.state("A1.shuttle-2") == "wcs/v1/north/devices/A1.shuttle-2/state"
    assert device_of(topics.command("A1.shuttle-2")) == "A1.shuttle-2"
