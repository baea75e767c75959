"""Each test plants a bug in the real controller."""

import asyncio
import gc
import weakref

import pytest
from structlog.testing import capture_logs

from adapters.cli.live import log_to_stderr
from tests.service.rig import retrieve, running, store_task, until
from wcs.control.controller import Controller
from wcs.control.devices.device import Device
from wcs.control.errors import Refusal
from wcs.protocol import verbs
from wcs.protocol.devices import State
from wcs.service.recovery import Broken

UNFREEZE = gc.unfreeze


@pytest.fixture(autouse=True)
def quick_rebuilds(monkeypatch):
    """Each would otherwise walk every object of the test session, and draw a fancy traceback."""
    monkeypatch.setattr(gc, "unfreeze", lambda: None)
    log_to_stderr()


@pytest.fixture
def plant_bug(monkeypatch):
    """The method does its work, and so leaves the controller half changed, and then raises."""

    def plant(owner, method, when):
        real = getattr(owner, method)

        def buggy(self, *arguments, **named):
            result = real(self, *arguments, **named)
            if when(*arguments):
                raise KeyError("planted")
            return result

        monkeypatch.setattr(owner, method, buggy)

    return plant


async def all_heard(rig):
    await until(lambda: all(d.state for d in rig.service.controller.devices.values()))


async def test_guilty_request_is_rejected_and_the_rest_of_its_batch_is_done(plant_bug):
    plant_bug(Controller, "handle", lambda message, _: message == retrieve("bad", "T2"))
    async with running() as rig:
        link = rig.link
        await all_heard(rig)
        with capture_logs() as logs:
            for message in (retrieve("t1", "T1"), retrieve("bad", "T2"), store_task("s1", "N1")):
                link.post(message)
            await until(lambda: len(link.events) == 5)
        assert link.acked == ["t1", "bad", "s1"]
        assert [(e.type, e.id, e.reason) for e in link.events[:3]] == [
            ("task.accepted", "t1", None),
            ("task.rejected", "bad", "internal_error"),
            ("task.accepted", "s1", None),
        ]
        assert [(e.seq, e.type) for e in link.events[3:]] == [(n, "task.completed") for n in (4, 5)]
        assert not [command for command in link.commands if command.load == "T2"]
        assert not rig.service.controller.inventory.loads["T2"].reserved
        assert [log.get("id") or log["exc_info"] for log in logs] == [True, True, "bad"]
        assert rig.service.internal_errors == 2


async def test_failed_controller_is_freed(plant_bug, monkeypatch):
    monkeypatch.setattr(gc, "unfreeze", UNFREEZE)
    once = iter([True])
    plant_bug(Controller, "operate", lambda *_: next(once, False))
    async with running() as rig:
        failed = weakref.ref(rig.service.controller)
        with capture_logs():
            await rig.service.operate(verbs.Pause(by="ana", target="A1"))
        assert failed() is None


async def test_request_is_blamed_for_a_failure_in_the_step_that_it_causes(plant_bug):
    plant_bug(Device, "begin", lambda step: step.load == "T1")
    async with running() as rig:
        await all_heard(rig)
        assert (await rig.service.submit(retrieve("t1", "T1"))).reason == "internal_error"
        await rig.service.submit(retrieve("t1", "T2"))
        await until(lambda: rig.link.heard("task.completed", "t1"))


async def test_guilty_verb_is_refused_and_changes_nothing(plant_bug):
    plant_bug(Controller, "operate", lambda verb, _: verb.target == "A1")
    async with running() as rig:
        with pytest.raises(Refusal) as refusal:
            await rig.service.operate(verbs.Pause(by="ana", target="A1"))
        event = await rig.service.operate(verbs.Pause(by="ana", target="S1"))
        assert (refusal.value.reason, event.seq) == ("internal_error", 1)
        assert list(rig.service.controller.floor.stops) == ["paused:S1"]


async def test_failure_that_does_not_recur_costs_nothing_even_with_work_in_flight(plant_bug):
    once = iter([True])
    plant_bug(Device, "begin", lambda step: step.op == "drop" and next(once, False))
    async with running() as rig:
        rig.link.post(retrieve("t1", "T1"))
        rig.link.post(retrieve("t2", "T2"))
        await until(lambda: len(rig.link.events) == 4)
        assert [e.type for e in rig.link.events[2:]] == ["task.completed"] * 2
        assert (set(rig.link.plant.loads()), rig.service.internal_errors) == ({"T/3"}, 1)


async def test_device_whose_states_are_guilty_is_ignored_while_the_others_work(plant_bug):
    plant_bug(Controller, "handle", lambda m, _: getattr(m, "device", "") == "A1.shuttle-2")
    async with running() as rig:
        rig.link.post(retrieve("t1", "T1"))
        await until(lambda: rig.link.heard("task.completed", "t1"))
        assert rig.service.controller.devices["A1.shuttle-2"].state is None
        assert rig.service.internal_errors == 2


@pytest.mark.parametrize(
    ("method", "when", "cause"),
    [
        ("tick", lambda *_: True, "5 times in a row"),
        ("handle", lambda message, _: isinstance(message, State), "devices make it fail"),
        ("handle", lambda message, _: not isinstance(message, State), "cannot even reject task t1"),
    ],
)
async def test_service_gives_up_when_it_cannot_make_progress(plant_bug, method, when, cause):
    plant_bug(Controller, method, when)
    with capture_logs() as logs, pytest.raises(Broken, match=cause):
        async with running() as rig:
            if "t1" in cause:
                rig.link.post(retrieve("t1", "T1"))
            await asyncio.wait([rig.running], timeout=20)
    assert (logs[-1]["event"], rig.link.acked, rig.link.events) == ("giving up", [], [])
    assert rig.link.statuses[-1].state == "offline"


async def test_service_gives_up_when_the_controller_cannot_be_rebuilt(plant_bug):
    with pytest.raises(Broken, match="cannot be rebuilt"):
        async with running() as rig:
            plant_bug(Controller, "handle", lambda *_: True)
            plant_bug(Controller, "__init__", lambda *_: True)
            await asyncio.wait([rig.running], timeout=20)
