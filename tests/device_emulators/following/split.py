"""The demo site shared by two plants, in virtual time. Each listener loses its own messages."""

from functools import partial
from itertools import takewhile
from random import Random

from adapters.files.sites import load_site
from device_emulators.demand.made_up import made_up
from device_emulators.following.selection import select
from device_emulators.plant import Plant
from device_emulators.trials.network import Network
from wcs.control.controller import Controller
from wcs.inventory.load import Load
from wcs.protocol import verbs
from wcs.site.layout import Layout

SITE = load_site("demo")
LAYOUT = Layout(SITE)


class Split:
    def __init__(self, only, seed, *, loss=0.0, lateness=0.0, speed=5.0, work_s=400.0):
        self.network = network = Network(Random(seed), speed)
        network.loss, network.lateness = loss, lateness
        self.stock, work = made_up(SITE, seed)
        self.work = list(takewhile(lambda item: item.at_s < work_s, work))
        self.parts = [select(LAYOUT, [only], []), select(LAYOUT, [], [only])]
        self.moves, self.events, self.assumed, self.faults = ([], []), [], [], []
        self.kept = [None, None]  # events that wait for a plant that is down
        self.plants = [self._plant(0), self._plant(1)]
        loads = [Load.from_stock(row) for row in self.stock]
        self.controller = Controller(SITE, loads, epoch=1, now_s=0.0, seed=seed, speed=speed)
        for item in self.work:
            network.after(item.at_s + 1, partial(self._tell_controller, item.request))

    def _plant(self, side, saved=None):
        return Plant(
            SITE,
            self.stock,
            publish=partial(self._state, side),
            log=self.moves[side].append,
            seed=side,
            speed=self.network.speed,
            saved=saved,
            emulated=self.parts[side],
            assumed=self.assumed.append,
            start_s=self.network.now_s,
        )

    def restart(self, side, at_s, down_s):
        def stop():
            saved, self.plants[side], self.kept[side] = self.plants[side].save(), None, []
            self.network.after(down_s, partial(start, saved))

        def start(saved):
            self.plants[side] = self._plant(side, saved)
            for event in self.kept[side]:
                self._tell(side, Plant.event, event)

        self.network.after(at_s, stop)

    def _tell(self, side, method, message):
        if self.plants[side]:
            method(self.plants[side], message, self.network.now_s)
        elif method is Plant.event:
            self.kept[side].append(message)

    def _tell_controller(self, message):
        self.controller.handle(message, self.network.now_s)

    def _state(self, side, state):
        if state.fault:
            self.faults.append((state.device, str(state.fault)))
        self.network.at_most_once(partial(self._tell_controller, state))
        self.network.at_most_once(partial(self._tell, 1 - side, Plant.follow, state))

    def run(self, limit_s=4000.0):
        """Until all work has ended and every load is in a slot, or else the limit."""
        network, controller = self.network, self.controller
        while network.now_s < limit_s and not self._is_still():
            plants = [plant for plant in self.plants if plant]
            wakes = [network.next_s, controller.next_wake_s, *(p.next_wake_s for p in plants)]
            network.now_s = max(network.now_s, min(wakes))
            for plant in plants:
                plant.advance(network.now_s)
            network.run_due()
            if controller.next_wake_s <= network.now_s:
                controller.tick(network.now_s)
            self._pass_on(controller.drain())
        return self

    def _pass_on(self, out):
        self.events += out.events
        for event in out.events:
            if (event.type, event.reason) == ("alarm.raised", "step_in_doubt"):
                self.network.after(5.0, partial(self._settle_doubt, event.device))
        for side in (0, 1):
            for event in out.events:
                self.network.after(0.0, partial(self._tell, side, Plant.event, event))
            for command in out.commands:
                self.network.at_most_once(partial(self._tell, side, Plant.command, command))

    def _settle_doubt(self, device):
        """A restart has cut a step off, so an operator looks at what was done."""
        if step := self.controller.devices[device].record.step:
            moves = (m for side in self.moves for m in side if m.device == device)
            done = next((m for m in moves if m.start >= step.start_s and m.load), None)
            verb = verbs.Retry(by="test", target=device)
            if done:
                verb = verbs.Done(by="test", target=device, taken=done.quantity)
            self.controller.operate(verb, self.network.now_s)

    def _is_still(self):
        controller = self.controller
        return (
            self.network.now_s > self.work[-1].at_s + 2
            and not (controller.tasks or controller.orders or controller.floor.in_hand)
            and not any(controller.floor.inventory.lines.values())
        )

    def unfinished(self):
        """Work that has not completed, and loads that have not found their way to a slot."""
        ended = {e.id for e in self.events if e.type in ("task.completed", "order.completed")}
        loads = self.controller.floor.inventory.loads.values()
        return [
            *(item.request.id for item in self.work if item.request.id not in ended),
            *((it.id, it.location) for it in loads if not LAYOUT[it.location or "missing"].depth),
        ]

    def troubles(self):
        """Whatever a whole plant would not have shown."""
        adjusted = [e for e in self.events if e.type == "stock.adjusted" and e.reason != "emptied"]
        return [*self.unfinished(), *dict.fromkeys(self.faults), *(e.detail for e in adjusted)]
