import json

import pytest

from adapters.files.errors import FileError
from adapters.files.moves import MoveLog
from device_emulators.moves import Move

PICK = Move("A1.shuttle-2", "pick", "A1.3.17.L2", "T481", 12.5, 23.4904)


def logged(path):
    return [json.loads(line) for line in path.read_bytes().splitlines()]


def test_a_flushed_line_is_in_the_file_at_once_with_times_to_the_millisecond(tmp_path):
    with MoveLog(path := tmp_path / "moves.jsonl", flush=True) as log:
        log(PICK)
        step = {"device": "A1.shuttle-2", "op": "pick", "location": "A1.3.17.L2", "load": "T481"}
        assert logged(path) == [{**step, "start": 12.5, "end": 23.49}]


def test_a_take_says_what_was_taken_whatever_its_ids_hold(tmp_path):
    with MoveLog(path := tmp_path / "moves.jsonl", flush=False) as log:
        log(Move("S1.station", "take", "S1.in", 'T"1', 0, 4, "Größe\\5", "o\n1", 0))
    (line,) = logged(path)
    assert [line[k] for k in ("load", "sku", "order", "quantity")] == ['T"1', "Größe\\5", "o\n1", 0]


@pytest.mark.parametrize(("append", "loads"), [(True, ["T481", None]), (False, [None])])
def test_a_log_starts_afresh_unless_it_appends(tmp_path, append, loads):
    with MoveLog(path := tmp_path / "moves.jsonl", flush=False) as log:
        log(PICK)
    with MoveLog(path, flush=False, append=append) as log:
        log(Move("C1.crane", "move", "C1.in", None, 0, 1))
    assert [line["load"] for line in logged(path)] == loads


def test_a_missing_folder_is_a_users_mistake(tmp_path):
    with pytest.raises(FileError, match=r"moves.jsonl: cannot be written"):
        MoveLog(tmp_path / "absent" / "moves.jsonl", flush=True)
