from tests.service.rig import retrieve
from wcs.protocol.devices import State
from wcs.protocol.work import Line, NewOrder
from wcs.service.inbox import BATCH_LINES, LARGE_LINES, MAX_REQUESTS, MAX_STATES, Inbox


def holding(messages):
    inbox = Inbox()
    for message in messages:
        inbox.offer(message, lambda: None)
    return inbox


def test_batch_takes_a_bounded_share_of_a_flood():
    inbox = holding(retrieve(f"t{n}", "T1") for n in range(100))
    assert [a.message.id for a in inbox.take_requests()] == [f"t{n}" for n in range(BATCH_LINES)]


def test_long_order_fills_a_batch():
    order = NewOrder(id="o1", lines=(Line(sku="MUG", quantity=1),) * 100)
    assert len(holding([order, retrieve("t1", "T1")]).take_requests()) == 1


def test_rivals_for_an_id_go_in_separate_batches():
    inbox = holding(retrieve("t1", load) for load in ("T1", "T1", "T2"))
    assert [len(inbox.take_requests()) for _ in range(3)] == [2, 1, 0]


def test_full_inbox_refuses_requests_until_there_is_room():
    message = retrieve("t1", "T1")
    inbox = holding([message] * (MAX_REQUESTS + 1))
    assert (len(inbox.requests), inbox.refused) == (MAX_REQUESTS, 1)
    inbox.take_requests()
    assert inbox.offer(message, lambda: None)


def test_full_inbox_keeps_the_newest_states():
    inbox = Inbox()
    inbox.states.extend(State("b", n) for n in range(MAX_STATES + 5))
    assert inbox.take_states()[0].n == 5


def test_a_large_order_has_a_batch_to_itself():
    box = Inbox()
    small = NewOrder(id="small", lines=[Line(sku="pen", quantity=1)])
    large = NewOrder(id="large", lines=small.lines * LARGE_LINES)
    for order in (small, large):
        box.offer(order, lambda: None)
    assert [arrival.message for arrival in box.take_requests()] == [small]
    assert box.next_is_large
