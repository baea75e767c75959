"""The clerk in virtual time, with no event loop."""

import pytest

from adapters.store.sqlite import SqliteStore
from tests.service.rig import SITE, STOCK, fill_disk, free_disk, retrieve, store_task
from wcs.control.errors import SiteMismatch
from wcs.protocol.work import CancelTask
from wcs.service.clerk import Clerk
from wcs.service.clock import Moment
from wcs.service.store import Marks, StoreError
from wcs.site.stock import StockRow

UNIX_S = 1_772_442_847.12


def finish(coroutine):
    try:
        coroutine.send(None)
    except StopIteration as end:
        return end.value
    raise AssertionError("it waited for an event loop")


@pytest.fixture
def store():
    store = SqliteStore(":memory:")
    yield store
    finish(store.close())


def open_clerk(store, stock=STOCK, unix_s=UNIX_S, stream="first"):
    return finish(Clerk.open(SITE, store, unix_time=lambda: unix_s, new_stream=stream, stock=stock))


def turn(clerk, *requests, now_s=1.0):
    moment = Moment(now_s, now_s, UNIX_S)
    finish(clerk.handle([], requests, moment))
    return finish(clerk.commit(moment, clerk.marks.seq))


def told(release):
    return [(event.seq, event.type, event.id) for event in release.events]


def test_events_are_stamped_and_stored_before_they_are_released(store):
    release = turn(open_clerk(store), retrieve("t1", "T1"))
    (event,) = release.events
    assert (event.stream, event.seq, event.time) == ("first", 1, "2026-03-02T09:14:07.120Z")
    assert finish(store.events_after(0, 10)) == release.stored


def test_restart_carries_on_the_stream_and_the_clock_under_a_higher_epoch(store):
    turn(open_clerk(store), retrieve("t1", "T1"), now_s=4.0)
    clerk = open_clerk(store, unix_s=5.0, stream="second")  # the wall clock was set back
    assert clerk.marks == Marks("first", int(UNIX_S) + 1, 1, 0, 4.0, 4.0)
    assert told(turn(clerk, retrieve("t2", "T2"), now_s=5.0)) == [(2, "task.accepted", "t2")]
    assert set(clerk.controller.tasks) == {"t1", "t2"}


def test_stock_fills_only_a_new_store(store):
    open_clerk(store)
    clerk = open_clerk(store, stock=[StockRow("X", "A1.1.9.L1")])
    assert set(clerk.controller.inventory.loads) == {"T1", "T2", "T/3"}


def test_stock_that_does_not_fit_leaves_the_store_new(store):
    with pytest.raises(SiteMismatch, match=r"A1\.9\.1\.L1"):
        open_clerk(store, stock=[StockRow("X", "A1.9.1.L1")])
    assert len(open_clerk(store).controller.inventory.loads) == 3


def test_repeat_of_ended_work_gets_its_old_events_after_a_restart(store):
    clerk = open_clerk(store)
    first = turn(clerk, store_task("t1", "N1")).stored
    last = turn(clerk, CancelTask(id="c1", target="t1")).stored
    assert clerk.controller.history == {}
    release = turn(open_clerk(store), store_task("t1", "N1"))
    assert release.events == []
    assert release.repeats == [event for event in (*first, *last) if event.work == ("task", "t1")]
    assert len(release.repeats) == 2


def test_repeat_in_the_same_batch_gets_the_events_of_that_batch(store):
    release = turn(open_clerk(store), retrieve("t1", "T1"), retrieve("t1", "T1"))
    assert told(release) == [(1, "task.accepted", "t1")]
    assert release.repeats == release.stored


def test_rejections_are_not_repeated(store):
    clerk = open_clerk(store)
    accepted = turn(clerk, retrieve("t1", "T1")).stored
    assert told(turn(clerk, retrieve("t1", "T2"))) == [(2, "task.rejected", "t1")]
    assert turn(clerk, retrieve("t1", "T1")).repeats == accepted


@pytest.mark.parametrize("restart", [False, True])
def test_held_request_still_finds_the_ended_task_that_it_names(store, restart):
    clerk = open_clerk(store)
    turn(clerk, store_task("t1", "N1"), CancelTask(id="c1", target="t1"))
    assert turn(clerk, retrieve("t2", "N2", after="t1")).events == []
    if restart:
        clerk = open_clerk(store)
    turn(clerk, store_task("t3", "N2"))
    turn(clerk, now_s=2.0)
    assert set(clerk.controller.tasks) == {"t2", "t3"}
    assert clerk.controller.history == {}


def test_failed_commit_keeps_its_batch_and_its_seqs(store):
    clerk, moment = open_clerk(store), Moment(1.0, 1.0, UNIX_S)
    fill_disk(store)
    with pytest.raises(StoreError):
        turn(clerk, retrieve("t1", "T1"))
    with pytest.raises(RuntimeError, match="not been committed"):
        finish(clerk.handle([], [retrieve("t2", "T2")], moment))
    free_disk(store)
    assert told(finish(clerk.commit(moment, 0))) == [(1, "task.accepted", "t1")]


def test_batch_that_changes_nothing_writes_nothing(store):
    clerk = open_clerk(store)
    turn(clerk, retrieve("t1", "T1"))
    changes = store.db.total_changes
    assert turn(clerk, retrieve("t1", "T1")).repeats
    assert store.db.total_changes == changes


def test_id_is_free_again_once_retention_has_passed(store):
    clerk = open_clerk(store)
    turn(clerk, store_task("t1", "N1"), CancelTask(id="c1", target="t1"))
    for days, answer in ((29, "task.rejected"), (31, "task.accepted")):
        finish(clerk.tidy(Moment(1.0, days * 86_400, UNIX_S), clerk.marks.seq))
        assert turn(clerk, store_task("t1", "N2")).events[0].type == answer
