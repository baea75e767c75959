from wcs.control.records import Task
from wcs.control.work.waitlists import Waitlists


def task(since_s):
    return Task(f"t{since_s}", None, since_s)


def test_a_task_comes_off_once_from_its_latest_list_and_by_its_latest_rank():
    lists, (a, b, c) = Waitlists(), map(task, range(3))
    for each in (a, b, c, b):
        lists.add("S1", each)
    a.priority = -1
    lists.add("S1", a)
    lists.add("S2", c)
    assert [lists.pop(to) for to in ("S1", "S1", "S1", "S2")] == [b, a, None, c]


def test_the_list_of_a_station_that_is_shut_does_not_grow_with_cancelled_tasks():
    lists, first = Waitlists(), task(0)
    lists.add("S1", first)
    for each in map(task, range(1, 1000)):
        lists.add("S1", each)
        lists.discard(each)
    assert len(lists.lists["S1"]) <= 2
    assert lists.pop("S1") is first
