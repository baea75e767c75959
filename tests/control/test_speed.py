"""The real controller and plant on a virtual wall clock, over a link that takes wall time."""

from collections import deque

import pytest

from adapters.files.sites import load_site
from device_emulators.demand.made_up import made_up
from device_emulators.plant import Plant
from device_emulators.trials.checkers import check_outcomes, check_records_equal_plant
from wcs.control.controller import Controller
from wcs.inventory.load import Load
from wcs.protocol.work import Line, NewOrder, RetrieveTask

SITE = load_site("demo")
TICK_S = 0.02  # on the wall; each message takes one
BOTH_WAYS = pytest.mark.parametrize(("before", "after"), [(1, 500), (500, 1)])


class Live:
    def __init__(self, speed):
        stock, self.demand = made_up(SITE, 0)
        self.speed, self.now_s = speed, 0.0
        self.states, self.moves, self.events = deque(), [], []
        self.plant = Plant(
            SITE, stock, publish=self.states.append, log=self.moves.append, speed=speed
        )
        loads = [Load(row.load, row.location, row.sku, row.quantity, row.height) for row in stock]
        self.controller = Controller(SITE, loads, epoch=1, now_s=0.0, speed=speed)
        self.run(0.2)

    def set_speed(self, speed):
        self.speed = speed
        self.controller.set_speed(speed, self.now_s)
        self.plant.set_speed(speed, self.now_s)

    def run(self, wall_s):
        for _ in range(round(wall_s / TICK_S)):
            self.now_s += TICK_S * self.speed
            out = self.controller.drain()
            while self.states:
                self.controller.handle(self.states.popleft(), self.now_s)
            self.controller.tick(self.now_s)
            self.plant.advance(self.now_s)
            for command in out.commands:
                self.plant.command(command, self.now_s)
            for event in out.events:
                self.plant.event(event, self.now_s)
            self.events += out.events

    def heard(self, kind):
        return [event.id for event in self.events if event.type == kind]


def test_changing_speed_both_ways_raises_no_alarm_and_all_work_ends():
    live = Live(5)
    for speed in (500, 1, 200, 0.1, 1000, 5, 100):
        for _ in range(6):
            live.controller.handle(next(live.demand).request, live.now_s)
        live.run(0.3)
        live.set_speed(speed)
        live.run(9 if speed < 10 else 0.2)
    live.run(30)
    assert live.heard("alarm.raised") == []
    assert len(live.heard("task.completed") + live.heard("order.completed")) == 42
    check_outcomes(live.events, live.moves, live.controller.floor.layout)
    check_records_equal_plant(live.controller, live.plant)


@BOTH_WAYS
def test_silence_takes_seven_wall_seconds_across_a_change(before, after):
    live = Live(before)
    live.plant.faults.silence("A1.shuttle-1", True, live.now_s)
    live.run(3)
    live.set_speed(after)
    live.run(3.5)
    assert live.heard("alarm.raised") == []
    live.run(1)
    assert live.heard("alarm.raised") == ["device_silent:A1.shuttle-1"]


@BOTH_WAYS
def test_a_held_request_waits_two_wall_seconds_across_a_change(before, after):
    live = Live(before)
    live.controller.handle(RetrieveTask(id="t", load="nowhere"), live.now_s)
    live.run(1)
    live.set_speed(after)
    live.run(0.9)
    assert live.heard("task.rejected") == []
    live.run(0.2)
    assert live.heard("task.rejected") == ["t"]


@BOTH_WAYS
def test_an_order_without_stock_still_ends_soon_after_a_change(before, after):
    live = Live(before)
    live.controller.handle(NewOrder(id="o", lines=(Line(sku="none", quantity=1),)), live.now_s)
    live.run(1)
    live.set_speed(after)
    live.run(2.1)
    assert live.heard("order.completed") == ["o"]


@BOTH_WAYS
def test_a_stranger_at_an_infeed_is_held_two_wall_seconds_across_a_change(before, after):
    live = Live(before)
    live.plant.faults.put_load("stranger", "C1.in", live.now_s)
    live.run(1)
    live.set_speed(after)
    live.run(0.9)
    assert live.controller.devices["C1.infeed"].record.seq == 0
    live.run(0.2)
    assert live.controller.devices["C1.infeed"].record.seq == 1
