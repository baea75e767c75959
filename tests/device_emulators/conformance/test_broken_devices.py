from dataclasses import replace

import pytest

from device_emulators.conformance.link import Heard
from device_emulators.conformance.run import CHECKS
from device_emulators.plc import OBEYS
from tests.device_emulators.conformance.wire import Wire, named
from tests.sites import crane_aisle, one_aisle, one_crane, shuttle_aisle, stock

SITE, SHUTTLE, STOCK = one_aisle(columns=60), "A1.shuttle-1", stock(T1="A1.1.4.L2")
GATEWAY = {"delay_s": 0.02, "poll_s": 0.05}


class Broken(Wire):
    @property
    def plc(self):
        return self.plant._devices[self.device]


class BeatsSlowly(Broken):
    last, beats = None, 0

    def up(self, state):
        same, self.last = self.last == replace(state, n=0), replace(state, n=0)
        self.beats += same
        return None if same and self.beats % 2 else state


class IgnoresSync(Broken):
    def down(self, command):
        return None if command.op == "sync" else command


class RepeatsItsLastSeq(Broken):
    def down(self, command):
        if command.seq == self.plc.seq and self.plc.status == "done":
            self.plc.seq -= 1
        return command


class ObeysAnEarlierSeq(Broken):
    def down(self, command):
        if command.seq and command.seq < self.plc.seq:
            self.plc.seq = command.seq - 1
        return command


class ObeysAnyEpoch(Broken):
    def down(self, command):
        return replace(command, epoch=max(command.epoch, self.plc.epoch))


class LowersItsEpoch(Broken):
    def down(self, command):
        if command.op == "sync":
            self.plc.epoch = command.epoch
        return command


class ObeysAnyBoot(Broken):
    def down(self, command):
        return replace(command, boot=self.plc.boot)


class ClaimsTheImpossible(Broken):
    def down(self, command):
        if command.location == "nowhere":
            return replace(command, op="reset", location=None)
        return command


class GivesNoFault(Broken):
    def up(self, state):
        return replace(state, fault=None)


class NeedsNoReset(Broken):
    def down(self, command):
        if self.plc.status == "failed" and command.op in OBEYS["idle"] - {"sync"}:
            self.plc.status = "done"
        return command


class SaysDoneOnlyOnce(Broken):
    told = None

    def up(self, state):
        if state.status == "done" and state.seq == self.told:
            return replace(state, status="idle")
        self.told = state.seq if state.status == "done" else None
        return state


class RetainsItsState(Broken):
    async def reconnect(self, away_s):
        await super().reconnect(away_s)
        self.later(self.now_s, Heard(self.now_s, self.state, retained=True))


class Babbles(Broken):
    def up(self, state):
        return "status: no such value" if state.status == "busy" and state.seq == 1 else state


class HidesItsLoad(Broken):
    def up(self, state):
        return replace(state, loads=())


def built_with(**drive):
    built = one_aisle(columns=60, shuttle=shuttle_aisle()["shuttle"] | drive)
    return lambda *arguments, **link: Wire(*arguments, built=built, **link)


BREAKAGES = [
    ("heartbeat", BeatsSlowly),
    ("sync", IgnoresSync),
    ("repeated_command", RepeatsItsLastSeq),
    ("repeated_command", ObeysAnEarlierSeq),
    ("stale_epoch", ObeysAnyEpoch),
    ("stale_epoch", LowersItsEpoch),
    ("wrong_boot", ObeysAnyBoot),
    ("impossible_command", ClaimsTheImpossible),
    ("impossible_command", GivesNoFault),
    ("impossible_command", NeedsNoReset),
    ("reconnect", SaysDoneOnlyOnce),
    ("reconnect", RetainsItsState),
    ("travel", built_with(speed=3.0)),
    ("travel", built_with(acceleration=2.5)),
    ("handling", built_with(deep_handling=7.0)),
    ("handling", HidesItsLoad),
    ("states", Babbles),
]
OF_THE_LINK = [row for row in BREAKAGES if row[0] not in ("travel", "handling", "states")]


def test_every_check_has_a_device_that_is_broken_for_it():
    assert {name for name, _ in BREAKAGES} == {check.__name__ for check in CHECKS}


@pytest.mark.parametrize("link", [{}, GATEWAY], ids=["direct", "gateway"])
@pytest.mark.parametrize(("check", "broken"), BREAKAGES)
async def test_a_broken_shuttle_fails_just_that_check_and_is_left_as_it_was(check, broken, link):
    wire = broken(SITE, SHUTTLE, STOCK, **link)
    report = await wire.conform()
    assert (named(report, "failed"), report.passed, report.stopped) == ([check], False, None)
    assert (wire.state.status, wire.state.location) == ("done", "A1.1.in")
    assert wire.plant.loads() == {"T1": "A1.1.4.L2"}


@pytest.mark.parametrize(("check", "broken"), OF_THE_LINK)
async def test_a_broken_device_that_does_not_move_fails_just_that_check(check, broken):
    report = await broken(SITE, "A1.infeed").conform()
    assert (named(report, "failed"), report.stopped) == ([check], None)


async def test_a_device_that_is_not_heard_fails_and_is_sent_nothing():
    wire = Wire(SITE, SHUTTLE)
    wire.plant.faults.silence(SHUTTLE, True, 0)
    wire._due.clear()
    report = await wire.conform()
    assert (named(report, "failed"), named(report, "passed"), wire.sent) == (["heartbeat"], [], [])


@pytest.mark.parametrize("link", [{}, GATEWAY, {"speed": 50.0}])
async def test_the_fit_finds_both_axes_of_a_crane(link):
    true = {"speed": 2.2, "acceleration": 0.8, "lift_speed": 0.7, "lift_acceleration": 0.3}
    rack = {"columns": 40, "tiers": 8}
    built = one_crane(**rack, crane=crane_aisle()["crane"] | true)
    report = await Wire(one_crane(**rack), "C1.crane", built=built, **link).conform()
    fitted = {setting.key.removeprefix("crane."): setting.fitted for setting in report.settings}
    assert fitted == pytest.approx(true, rel=0.04)


async def test_no_speed_is_fitted_where_none_is_reached():
    report = await Wire(one_aisle(columns=8), SHUTTLE).conform()
    assert [setting.fitted for setting in report.settings] == [None, pytest.approx(1.5, rel=0.01)]
