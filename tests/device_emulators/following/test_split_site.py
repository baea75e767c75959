import pytest

from tests.device_emulators.following.split import Split

KINDS = [
    "A2.shuttle-1",
    "*.shuttle-?",
    "*.storage-lift",
    "*.retrieval-lift",
    "*.shuttle-lift",
    "*.crane",
    "*.infeed",
    "*.outfeed",
    "*.merge-*,*.exit",
    "*.station",
    "A2",
]


def steps(split):
    moves = (move for side in split.moves for move in side)
    return sorted((round(m.end, 6), m.device, m.op, m.location, m.load or "") for m in moves)


@pytest.fixture(scope="module")
def whole():
    return steps(Split("A1.outfeed", 0, work_s=250).run())  # an outfeed has no steps


@pytest.mark.parametrize("only", KINDS)
def test_on_a_perfect_link_a_split_changes_no_step(only, whole):
    split = Split(only, 0, work_s=250).run()
    assert (split.troubles(), split.assumed) == ([], [])
    assert steps(split) == whole
    for devices, moves in zip(split.parts, split.moves, strict=True):
        assert {move.device for move in moves} <= devices


@pytest.mark.parametrize("only", KINDS)
def test_loads_are_handed_over_though_messages_are_lost_repeated_and_late(only):
    split = Split(only, 0, loss=0.1, lateness=0.1).run()
    assert split.unfinished() == []
    assert split.faults == []
    assert any(move.load == "A2.shuttle-1" for side in split.moves for move in side)  # it rode


@pytest.mark.parametrize("only", KINDS)
def test_work_ends_though_each_side_is_down_for_a_while(only):
    split = Split(only, 0, loss=0.05, lateness=0.05, work_s=250)
    split.restart(0, at_s=70, down_s=20)
    split.restart(1, at_s=160, down_s=20)
    assert split.run().unfinished() == []
