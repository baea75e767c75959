from dataclasses import fields, replace
from typing import get_args

import pytest

from adapters.plc.numbers import MODES, OPS, STATUSES
from adapters.plc.values import (
    Nonsense,
    command_from,
    command_values,
    could_be_meant,
    misfit,
    state_from,
    state_values,
)
from tests.adapters.plc.rig import block_of
from wcs.protocol.devices import Command, Fault, Mode, Op, State, StepStatus

LIFT = "A1.storage-lift"
BLOCK = block_of(LIFT, text_length=4, detail_length=10)
COMMAND = Command("take", 2**62 - 1, "0000b007", 2**33, "S1.in", "Töt", "MUG", 3, "o1", "T2", LIFT)
STATE = State(
    "0000b007", 2**40, 2**41, 2**42, "manual", "failed", "A1.in", ("T1", "?"),
    Fault("shuttle_not_ready", "T9"), 5, 6, LIFT,
)  # fmt: skip


@pytest.mark.parametrize(("words", "table"), [(Op, OPS), (Mode, MODES), (StepStatus, STATUSES)])
def test_every_word_has_a_number_of_its_own(words, table):
    assert set(get_args(words)) <= set(table)
    assert list(table.values()) == list(range(1, len(table) + 1))


def test_numbers_are_only_appended():
    assert " ".join(OPS).startswith("sync reset refuse move pick drop send take reject")
    assert " ".join(MODES).startswith("auto manual stopped")
    assert " ".join(STATUSES).startswith("idle busy done failed")


def test_the_samples_set_every_field():
    for sample in (COMMAND, STATE):
        assert [f.name for f in fields(sample) if getattr(sample, f.name) == f.default] == []


@pytest.mark.parametrize(
    "command", [COMMAND, replace(COMMAND, quantity=0), Command("sync", 7, device=LIFT)]
)
def test_a_command_travels_whole(command):
    assert command_from(LIFT, command_values(BLOCK, command)) == (command, False)


@pytest.mark.parametrize(
    "state", [STATE, replace(STATE, room=0, taken=0), State("0000b007", 1, device=LIFT)]
)
def test_a_state_travels_whole(state):
    assert state_from(BLOCK, 0xB007, state_values(BLOCK, state)) == state


@pytest.mark.parametrize(
    "change",
    [{field: "Töte"} for field in ("load", "into", "sku", "order")]
    + [{"location": "x" * 33}, {"quantity": 2**32 - 1}],
)
def test_what_does_not_fit_is_refused_and_never_cut(change):
    command = replace(COMMAND, **change)
    assert next(iter(change)) in misfit(BLOCK, command)
    taken, refused = command_from(LIFT, command_values(BLOCK, command))
    assert refused and taken == Command("move", command.epoch, command.boot, 2**33, device=LIFT)


@pytest.mark.parametrize(
    ("detail", "told"), [("T-0123456789", "?"), ("It is stuöck.", "It is stu")]
)
def test_a_sentence_may_be_shortened_but_not_an_id(detail, told):
    values = state_values(BLOCK, replace(STATE, fault=Fault("jam", detail)))
    assert values["state_detail"] == told


@pytest.mark.parametrize("boot", [None, "b007", "00000000", "0000B007", "51c0e2a47b19"])
def test_a_step_must_name_a_boot_exactly_as_it_was_told(boot):
    assert not could_be_meant(replace(COMMAND, boot=boot))


def test_an_unknown_number_is_not_guessed_at():
    with pytest.raises(Nonsense, match="state_mode is 9"):
        state_from(BLOCK, 1, state_values(BLOCK, STATE) | {"state_mode": 9})
