from dataclasses import replace

import pytest
from structlog.testing import capture_logs

from adapters.plc.channel import SWAPPED_MARK
from tests.adapters.plc.rig import SHUTTLE, Rig, pause
from wcs.protocol.devices import Command, Fault

EPOCH = 2**61 + 1_767_225_600
LONG = "TOTE-0123456789"


def started(**keys):
    rig = Rig(**keys)
    rig.run(1)
    return rig


def step(rig, seq, op="move", location="A1.1.1.L1", load=None, seconds=10):
    rig.send(Command(op, EPOCH, rig.told[-1].boot, seq, location, load))
    rig.run(seconds)
    return rig.told[-1]


@pytest.mark.parametrize("seed", range(8))
def test_no_interleaving_tears_a_message_or_repeats_a_move(seed):
    rig, late, sent = started(seed=seed), [], [Command("sync", 0, device=SHUTTLE)]
    rng, seq = rig.rng, 2**32 - 3
    rig.program._instances[SHUTTLE].revision = 2**16 - 10
    rig["beat"] = rig["ticket"] = 2**16 - 5
    rig.connect()

    def command():
        nonlocal seq
        state, last = rig.told[-1], sent[-1]
        if state.boot != last.boot or (state.seq, state.status) == (last.seq, "done"):
            seq += 1
            place = f"A1.1.{1 + seq % 2}.L1"
            sent.append(
                Command("move", EPOCH, state.boot, seq, place, sku=f"S{seq}", device=SHUTTLE)
            )
        rig.send(sent[-1])

    for _ in range(400):
        command()
        rig.send(rng.choice(sent))
        rig.run(rng.choice((0.02, 0.06, 0.3)))
        if (chance := rng.random()) < 0.1:
            late.append(rig.wire.under_way)
            rig.connect()
        elif chance < 0.2 and late:
            rig.cells.update(late.pop(0))  # a write of a connection long cut
        elif chance < 0.21:
            rig.start_plc()
            rig.plant.faults.reboot(SHUTTLE, 0.0, rig.now_s)
    before = len(rig.moves)
    for _ in range(20):
        command()
        rig.run(0.5)

    assert len(rig.moves) >= before + 2
    truths = {(state.boot, state.n): state for state in rig.truths}
    assert [state for state in rig.told if truths.get((state.boot, state.n)) != state] == []
    assert [command for command in rig.handed if command not in sent] == []
    assert len(rig.moves) == len({s.seq for s in rig.truths if s.status == "done"})
    assert rig.told[-1].epoch == EPOCH and rig.told[-1].seq > 2**32


def test_counters_wrap():
    rig = started()
    rig.program._instances[SHUTTLE].revision = 2**16 - 4
    rig["beat"] = rig["ticket"] = 2**16 - 2
    rig.connect()
    rig.run(1)
    assert [step(rig, seq, seconds=3).seq for seq in (1, 2, 3)] == [1, 2, 3]
    assert max(rig["beat"], rig["ticket"], rig["revision"]) < 100


def test_a_new_gateway_tells_the_same_epoch_and_seq_and_a_higher_n():
    rig = started()
    last = step(rig, 2**40)
    rig.told.clear()
    rig.connect()
    rig.run(0.6)
    assert (last.epoch, last.seq, last.status) == (EPOCH, 2**40, "done")
    assert replace(rig.told[0], n=last.n) == last and rig.told[0].n > last.n


def test_a_restarted_plc_has_a_new_boot_and_ignores_commands_for_the_old():
    rig = started()
    old = rig.told[-1].boot
    rig.start_plc()
    rig.plant.faults.reboot(SHUTTLE, 0.0, rig.now_s)
    rig.run(1)
    rig.send(Command("move", EPOCH, old, 1, "A1.1.5.L1"))
    rig.run(5)
    assert rig.told[-1].boot != old and not rig.moves


def test_a_frozen_plc_is_silent_also_to_a_new_gateway():
    rig = started()
    rig.plc_runs = False
    rig.run(1)
    rig.told.clear()
    with capture_logs() as logs:
        rig.connect()
        rig.run(10)
    assert not rig.told and "stands still" in logs[0]["cause"]
    rig.plc_runs = True
    rig.run(1)
    assert rig.told


def test_the_plc_takes_no_command_once_the_heartbeat_has_stopped():
    rig = started()
    rig.send(Command("move", EPOCH, rig.told[-1].boot, 1, "A1.1.5.L1"))
    while list(rig.wire.under_way) != [rig.block.tags["ticket"]]:
        rig._gateway.send(None)
    rig.gateway_runs = False
    with capture_logs() as logs:
        rig.run(10)
    rig.cells.update(rig.wire.under_way)
    rig.run(10)
    assert rig["ack"] == rig["ticket"] and not rig.moves
    assert "heartbeat has stopped" in logs[0]["event"]


def test_a_command_that_was_overwritten_in_part_is_dropped_and_counted():
    rig = started()
    rig.send(Command("move", EPOCH, rig.told[-1].boot, 1, "A1.1.5.L1"))
    while list(rig.wire.under_way) != [rig.block.tags["ticket"]]:
        rig._gateway.send(None)
    rig["command_location"] = "A1.1.6.L1"
    with capture_logs() as logs:
        rig.run(10)
    assert not rig.moves and [line["event"] for line in logs] == [
        "the PLC has dropped garbled commands"
    ]


@pytest.mark.parametrize(("mark", "cure"), [(7, "address"), (SWAPPED_MARK, "word_order")])
def test_nothing_is_written_to_memory_without_the_mark(mark, cure):
    rig = Rig()
    rig.plc_runs, rig["mark"] = False, mark
    with capture_logs() as logs:
        rig.send(Command("sync", 1))
        rig.run(5)
    assert list(rig.cells.values()) == [mark]
    assert len(logs) == 1 and cure in logs[0]["cause"]


def test_a_load_that_does_not_fit_fails_the_step_until_it_is_reset():
    rig = started(stock=[(LONG, "A1.1.1.L1"), (LONG[:8], "A1.1.2.L1")], text_length=8)
    state = step(rig, 1, "pick", load=LONG)
    why = f"The load {LONG} has 15 bytes, and the PLC's tag holds 8."
    assert (state.seq, state.status, state.fault) == (1, "failed", Fault("does_not_fit", why))
    rig.connect()
    rig.run(1)
    assert rig.told[-1].fault.code == "does_not_fit" and "tags hold" in rig.told[-1].fault.detail
    assert not rig.moves
    assert step(rig, 2, "reset", None, seconds=1).status == "done"
    assert step(rig, 3, "pick", "A1.1.2.L1", LONG[:8]).loads == (LONG[:8],)


def test_a_wrong_load_is_named_in_the_fault():
    rig = started(stock=[("Tö7", "A1.1.1.L1")])
    assert step(rig, 1, "pick", load="T8").fault == Fault("wrong_load", "Tö7")


def test_an_infeed_tells_a_label_that_does_not_fit_as_unreadable_and_can_reject_it():
    rig = started(device="A1.infeed", text_length=8)
    rig.plant.faults.put_load(LONG, "A1.in", rig.now_s)
    rig.run(1)
    assert rig.told[-1].loads == ("?",)
    state = step(rig, 1, "reject", "A1.reject", "?", seconds=3)
    assert (state.status, state.loads) == ("done", ())


def test_a_plc_that_reports_but_takes_no_command_is_named_once():
    rig = started()
    rig.program.scan = lambda now_s, hand_over: pause()
    rig.run(1)
    with capture_logs() as logs:
        step(rig, 1, seconds=30)
    assert [line["event"] for line in logs] == ["ack does not follow ticket"]
