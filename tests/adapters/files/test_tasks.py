import gc
from datetime import UTC, datetime

import pytest

from adapters.files.errors import FileError
from adapters.files.tasks import read_tasks
from wcs.protocol.work import RetrieveTask, Scheduled, StoreTask


@pytest.fixture
def read(tmp_path):
    def read(*lines):
        (path := tmp_path / "tasks.jsonl").write_text("\n".join(lines))
        return read_tasks(path)

    return read


def store(name, extra=""):
    return f'{{"id":"{name}","type":"store","load":"L"{extra}}}'


def test_tasks_are_sorted_by_time_and_keep_their_order_among_equals(read):
    tasks = read(store("z", ',"at":5'), "", "# b has no time", store("b"), store("c", ',"at":1'))
    assert [(task.request.id, task.at_s) for task in tasks] == [("c", 1), ("z", 5), ("b", 5)]


def test_due_is_seconds_from_the_start_or_a_time(read):
    retrieve = '{{"at":0,"id":"t","type":"retrieve","load":"L","due":{}}}'.format
    relative, absolute = read(retrieve(90), retrieve('"2026-03-02T09:00:00Z"'))
    assert (relative.due_s, relative.request.due) == (90, None)
    assert (absolute.due_s, absolute.request.due) == (None, datetime(2026, 3, 2, 9, tzinfo=UTC))


def test_a_table_of_tasks_reads_like_their_messages(read):
    assert read(
        "At;ID;Type;Load;Height;Expires;Priority",
        "0;t1;Store;007;0,35;13.01.2027;",
        "2,5;t2;retrieve;007;;;-1",
    ) == [
        Scheduled(0, StoreTask(id="t1", load="007", height=0.35, expires="2027-01-13")),
        Scheduled(2.5, RetrieveTask(id="t2", load="007", priority=-1)),
    ]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('{"id":"t"', ", column 9: not JSON"),
        ("[1]", ": not a message"),
        ('{"id":"t","type":"store"}', ": load: Field required"),
        ('{"id":"t","type":"fetch"}', ": type: must be one of store, retrieve, cancel"),
        (store("t", ',"at":-1'), ": at is -1"),
        (store("t", ',"at":NaN'), ": at is nan"),
        (store("t", ',"at":true'), ": at is True"),
        (store("t", ',"expires":"01/02/2027"'), ": expires"),
    ],
)
def test_a_bad_line_is_named(read, line, message):
    with pytest.raises(FileError, match=f"tasks.jsonl, line 3{message}"):
        read(store("good"), "", line)
    assert gc.isenabled()


def test_the_real_pallet_stream_is_read_whole(real_data):
    tasks = read_tasks(real_data / "crossstacks/tasks.jsonl")
    assert sum(task.request.type == "store" for task in tasks) == 8401 == len(tasks) / 2
