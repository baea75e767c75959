import json
from itertools import islice

import pytest

from adapters.mqtt.asyncapi import document, document_text
from device_emulators.demand.made_up import made_up
from device_emulators.simulation import Simulation
from tests.fixtures.processes import ROOT
from tests.sites import with_stations
from wcs.protocol.devices import State, encode_command, encode_state
from wcs.protocol.events import Status, encode_event, encode_status
from wcs.protocol.topics import Topics
from wcs.protocol.work import encode_request


def validator(channel):
    jsonschema = pytest.importorskip("jsonschema")
    described = document()
    names = described["channels"][channel]["messages"]
    payloads = [described["components"]["messages"][name]["payload"] for name in names]
    return jsonschema.Draft7Validator({"oneOf": payloads, "components": described["components"]})


def test_the_kept_document_is_current():
    is_current = (ROOT / "docs" / "asyncapi.json").read_text() == document_text()
    assert is_current, "The messages have changed. Run: wcs asyncapi > docs/asyncapi.json"


def test_every_topic_has_a_channel():
    topics = Topics("{site}")
    members = [getattr(topics, name) for name in dir(topics) if name[0] != "_" and name != "site"]
    addresses = {each("{device}") if callable(each) else each for each in members}
    assert {channel["address"] for channel in document()["channels"].values()} == addresses


def test_the_messages_of_a_simulated_run_fit_the_document():
    site = with_stations("baseline")
    stock, work = made_up(site, 0)
    sent = {name: [] for name in document()["channels"]}
    sent["status"].append(encode_status(Status("ready", 7, "b41e")))
    simulation = Simulation(site, stock, listen=lambda e: sent["events"].append(encode_event(e)))
    handle, drain = simulation.controller.handle, simulation.controller.drain

    def handle_and_note(message, now_s):
        if isinstance(message, State):
            sent["state"].append(encode_state(message))
        else:
            sent[f"{message.topic}s"].append(encode_request(message))
        handle(message, now_s)

    def drain_and_note():
        out = drain()
        sent["command"] += map(encode_command, out.commands)
        return out

    simulation.controller.handle, simulation.controller.drain = handle_and_note, drain_and_note
    for item in work:
        simulation.submit(item.request)
        if sent["tasks"] and sent["orders"]:
            break
    simulation.finish()
    for channel, payloads in sent.items():
        assert payloads, channel
        check = validator(channel)
        for payload in islice(payloads, 300):
            check.validate(json.loads(payload))


@pytest.mark.parametrize(
    ("channel", "message"),
    [
        ("tasks", {"id": "t1", "load": "T1"}),
        ("orders", {"id": "o1", "lines": []}),
        ("events", {"type": "task.accepted"}),
        ("state", {"boot": "9f2c", "n": 1, "mode": "asleep"}),
    ],
)
def test_the_document_refuses_what_breaks_the_contract(channel, message):
    assert not validator(channel).is_valid(message)
