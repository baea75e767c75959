import os
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path

import pytest

from adapters.store.sqlite import IN_MEMORY, SqliteStore
from device_emulators.trials.checkers import CommandChecker
from device_emulators.trials.host import now
from device_emulators.trials.rules import Violation
from device_emulators.trials.tampering import Tampering
from device_emulators.trials.trial import Trial
from tests.sites import combined
from wcs.control import corrections
from wcs.control.devices.carrier import Carrier
from wcs.control.floor import Floor
from wcs.control.replenishment.replenishment import Replenishment
from wcs.control.shuttle_aisle.shuttle import Shuttle
from wcs.control.work.ledger import Ledger
from wcs.control.work.orders import Orders
from wcs.control.work.retrievals import Retrievals
from wcs.inventory.inventory import Inventory
from wcs.inventory.tier import Tier
from wcs.policies.sequencer import search
from wcs.policies.sequencer.next_job import being_compiled
from wcs.protocol.devices import Command, Fault, State
from wcs.service.clerk import Clerk
from wcs.site.layout import Layout

SCRIPT = Path(__file__).parents[2] / "benchmarks" / "fault_trials.py"


def run(seed):
    store = SqliteStore(IN_MEMORY)
    try:
        trial = Trial(seed, store)
        trial.run()
        return trial
    finally:
        now(store.close())


@pytest.mark.parametrize("seed", range(20))
def test_every_rule_holds_under_faults(seed):
    assert run(seed).moves


def test_every_rule_holds_while_the_search_is_being_compiled(monkeypatch):
    monkeypatch.setattr(search, "sequence", None)
    monkeypatch.setattr(being_compiled, "is_set", lambda: True)
    assert "adaptive" in {run(seed).scenario.site.strategy for seed in range(4)}


def test_a_trial_replays_from_its_seed_in_any_process():
    def replay(hash_seed):
        command = [sys.executable, str(SCRIPT), "--replay", "33"]
        env = os.environ | {"PYTHONHASHSEED": hash_seed}
        return subprocess.run(command, env=env, capture_output=True, check=True).stdout

    assert replay("1") == replay("2") != b""


@pytest.mark.parametrize(("answered", "excused"), [(False, True), (True, False)])
def test_a_refusal_may_come_again_only_if_a_restart_wiped_it_out_unanswered(answered, excused):
    layout, tampering, slot, crane = Layout(combined()), Tampering(), "C1.1.2.L1", "C1.crane"
    checker = CommandChecker(layout, tampering)
    tampering.slot(layout[slot])

    def refuse(boot, seq):
        checker.command(Command("pick", 1, boot, seq, slot, "P1", device=crane))
        checker.state(State(boot, 1, seq=seq, fault=Fault("slot_empty"), device=crane))

    refuse("first", 1)
    if answered:
        checker.command(Command("reset", 1, "first", 2, device=crane))
    with nullcontext() if excused else pytest.raises(Violation, match="possible commands"):
        refuse("second", 3)


def leaves_a_copy_behind(patch):
    move = Inventory.move

    def copy(self, load, place, now_s):
        move(self, load, place, now_s)
        self.lines["nowhere"].append(load)

    patch.setattr(Inventory, "move", copy)


def reaches_through_the_front_slot(patch):
    patch.setattr(Tier, "blocker_of", lambda self, place: None)


def forgets_ended_work(patch):
    patch.setattr(Ledger, "find", lambda self, name: self.open.get(name))


def skips_a_seq(patch):
    stamp = Clerk._stamp

    def skip(self, outbox, moment, published):
        batch = stamp(self, outbox, moment, published)
        batch.events = [event for event in batch.events if event.seq != 9]
        return batch

    patch.setattr(Clerk, "_stamp", skip)


def leaves_shuttles_asleep(patch):
    patch.setattr(Shuttle, "decide", lambda self: None)


def keeps_reservations(patch):
    release = Retrievals.release

    def keep(self, task, was_running):
        release(self, task, was_running)
        if load := self.floor.inventory.loads.get(task.load):
            load.reserved = True

    patch.setattr(Retrievals, "release", keep)


def miscounts_a_tote(patch):
    finish = Carrier.finish

    def miscount(self, step, state, happened):
        finish(self, step, state, happened)
        if (load := self.floor.inventory.loads.get(step.load)) and load.quantity:
            load.quantity += 1

    patch.setattr(Carrier, "finish", miscount)


def ignores_holds_and_dates(patch):
    patch.setattr(Floor, "is_usable", lambda self, load: True)


def forgets_the_pallets(patch):
    patch.setattr(Replenishment, "will_bring", lambda self, sku: False)


def forgets_the_lot_of_a_pick(patch):
    count = Orders.count
    patch.setattr(Orders, "count", lambda self, *pick: count(self, *pick[:3]))


def ignores_a_correction(patch):
    recount = corrections.recount
    patch.setattr(corrections, "recount", lambda *how: how[-1] == "recounted" or recount(*how))


@pytest.mark.parametrize(
    ("plant_bug", "rule"),
    [
        (leaves_a_copy_behind, "one place"),
        (reaches_through_the_front_slot, "possible commands"),
        (forgets_ended_work, "ends exactly once"),
        (skips_a_seq, "no gaps"),
        (leaves_shuttles_asleep, "all work ends"),
        (keeps_reservations, "no reservation left"),
        (miscounts_a_tote, "units are conserved"),
        (ignores_holds_and_dates, "held or expired"),
        (forgets_the_pallets, "short only without stock"),
        (forgets_the_lot_of_a_pick, "told what was done"),
        (ignores_a_correction, "records equal the plant"),
    ],
)
def test_checkers_catch_a_planted_bug(monkeypatch, plant_bug, rule):
    plant_bug(monkeypatch)
    for seed in range(40):
        try:
            run(seed)
        except Violation as violation:
            if str(violation).startswith(rule):
                return
    raise AssertionError(f"no trial broke the rule {rule!r}")
