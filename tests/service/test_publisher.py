import pytest

from adapters.store.opening import open_store
from tests.service.rig import MemoryLink
from wcs.protocol.events import Event, encode_event
from wcs.service.publisher import SETTLE_S, WINDOW, Publisher
from wcs.service.store import Batch, Marks, StoredEvent

MARKS = Marks("s", 1, seq=2000, published=10)


@pytest.fixture
def link():
    link = MemoryLink()
    link.connected, link.confirming = True, False
    return link


@pytest.fixture
async def publisher(link):
    store = await open_store(":memory:")
    events = [StoredEvent(n, encode_event(Event("x", seq=n))) for n in range(1, 2001)]
    await store.commit(Batch(MARKS, events=events))
    yield Publisher(store, link, MARKS, lambda: None)
    await store.close()


async def test_backlog_goes_in_order_with_few_unconfirmed(publisher, link):
    while not publisher.is_done:
        while publisher.can_send:
            await publisher.send()
        assert 0 < len(link.confirms) <= WINDOW
        while link.confirms:
            link.confirms.pop()()
    assert [event.seq for event in link.events] == list(range(11, 2001))


async def test_confirmation_counts_only_without_gaps(publisher, link):
    await publisher.send()
    link.confirms[1]()
    assert publisher.confirmed == 10
    link.confirms[0]()
    assert publisher.confirmed == 12


async def test_reconnect_sends_again_what_the_broker_may_not_have_saved(publisher, link):
    await publisher.send()
    link.confirms[0]()
    publisher.settle(100.0)
    link.confirms[1]()
    publisher.settle(100.0 + SETTLE_S)
    link.events.clear()
    publisher.rewind()
    await publisher.send()
    assert link.events[0].seq == 12


async def test_confirmation_from_an_old_connection_is_ignored(publisher, link):
    await publisher.send()
    publisher.rewind()
    link.confirms[0]()
    assert publisher.confirmed == 10
