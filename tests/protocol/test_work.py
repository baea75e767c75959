import json
from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wcs.protocol.work import (
    MAX_MESSAGE_BYTES,
    CancelOrder,
    Malformed,
    RetrieveTask,
    Scheduled,
    StoreTask,
    decode_request,
    encode_request,
)

STORE = {"id": "t", "type": "store", "load": "L"}
RETRIEVE = {"id": "t", "type": "retrieve", "load": "L"}
ORDER = {"id": "t", "lines": [{"sku": "X", "quantity": 1}]}
FIELDS = ["id", "type", "load", "sku", "quantity", "height", "expires", "due", "priority", "lines"]
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.datetimes().map(str),
    lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from(FIELDS), inner),
    max_leaves=4,
)


def decode(topic, fields):
    return decode_request(topic, json.dumps(fields).encode())


def test_unknown_fields_and_nulls_are_ignored_and_a_number_serves_as_an_id():
    given = STORE | {"id": 7, "colour": "red", "sku": None}
    assert decode("task", given) == StoreTask(id="7", load="L")


def test_a_cancel_belongs_to_the_topic_that_it_came_on():
    cancel = decode("order", {"id": "c", "type": "cancel", "target": "t"})
    assert cancel == CancelOrder(id="c", target="t")


@pytest.mark.parametrize(
    ("topic", "fields", "cause"),
    [
        ("task", STORE | {"type": "fetch"}, "type: must be one of"),
        ("task", STORE | {"load": "?"}, "unreadable label"),
        ("task", STORE | {"load": "a\nb"}, "load: must not hold control characters"),
        ("task", STORE | {"quantity": True}, "quantity: must be a number"),
        ("task", RETRIEVE | {"load": None}, "needs a load or a sku"),
        ("task", RETRIEVE | {"after": "t"}, "after itself"),
        ("task", RETRIEVE | {"due": 60}, "due: must be an ISO 8601 time"),
        ("order", ORDER | {"lines": []}, "lines"),
        ("order", ORDER | {"lines": [{"sku": "X", "quantity": 0}]}, "lines.0.quantity"),
    ],
)
def test_a_rejection_keeps_the_id_and_names_the_cause(topic, fields, cause):
    refused = decode(topic, fields)
    assert (refused.id, refused.reason) == ("t", "malformed")
    assert cause in refused.detail


@pytest.mark.parametrize("payload", [b"", b"\xff", b"[]", b"[" * 100_000], ids=range(4))
def test_what_is_no_json_object_is_malformed(payload):
    assert decode_request("task", payload).reason == "malformed"


def test_an_oversized_message_is_refused_unread():
    assert decode_request("order", b" " * (MAX_MESSAGE_BYTES + 1)).reason == "too_large"


def test_a_due_time_from_a_file_comes_sooner_at_speed():
    task = Scheduled(0, RetrieveTask(id="t", load="L"), due_s=600)
    due = task.dated(datetime(2026, 3, 2, 9, tzinfo=UTC), speed=10).due
    assert due == datetime(2026, 3, 2, 9, 1, tzinfo=UTC)


@settings(derandomize=True, deadline=None, database=None)
@given(
    sound=st.sampled_from([("task", STORE), ("task", RETRIEVE), ("order", ORDER)]),
    changes=st.dictionaries(st.sampled_from(FIELDS), VALUES, max_size=2),
)
def test_any_message_is_rejected_or_survives_the_wire(sound, changes):
    topic, fields = sound
    request = decode(topic, fields | changes)
    if not isinstance(request, Malformed):
        assert decode_request(topic, encode_request(request)) == request
