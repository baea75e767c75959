"""The controller's side of the device link: which states to believe, and what they mean."""

from collections import deque

from wcs.control import stops
from wcs.control.devices.device import Device
from wcs.control.floor import Floor, Shift
from wcs.protocol.devices import INTERRUPTED, TEST_STRIDE, UNIT_STEPS, Command, Fault, State

BOOTS_REMEMBERED = 8
SWEPT = 100  # devices in one call of `watch`, so that a large site holds up no command
MAX_STRIKES = 5  # so that one broken sensor does not condemn slot after slot
DEADLINE_STRETCH = 1.25  # real drives are a little slower than the model


class DeviceLink:
    def __init__(self, floor: Floor, devices: dict[str, Device]) -> None:
        self.floor = floor
        self.devices = devices
        self.superseded: int | None = None
        self._synced_s: dict[str, float] = {}
        self._revenants: dict[str, int] = {}  # states from a replaced boot, while silent
        self._swept_s = floor.now_s
        self._set_spans()
        floor.on_speed.append(self._follow_speed)
        everyone = [device for device in devices.values() if device.spec.wired]
        self._rounds = deque(everyone[n : n + SWEPT] for n in range(0, len(everyone), SWEPT))
        for device in everyone:
            floor.out.commands.append(Command("sync", floor.run.epoch, device=device.id))

    def _set_spans(self) -> None:
        floor, timing = self.floor, self.floor.site.timing
        self._resend_s = floor.wall_s(timing.resend)
        self._silence_s = floor.wall_s(timing.silence)
        self._margin_s = floor.wall_s(timing.step_margin)

    def _follow_speed(self, shift: Shift) -> None:
        self._set_spans()
        self._swept_s = shift(self._swept_s)
        self._synced_s.clear()
        for device in self.devices.values():
            device.heard_s, device.sent_s = shift(device.heard_s), shift(device.sent_s)
            device.counted_from_s = self.floor.now_s  # a deadline mixes both clocks, so it restarts

    def hear(self, state: State) -> None:
        if (device := self.devices.get(state.device)) is None or not device.spec.wired:
            return
        record, last = device.record, device.state
        restarted = state.boot != record.boot
        if restarted and state.boot in record.old_boots and not self._is_back(device):
            return
        if last and not restarted and state.n <= last.n:
            return
        if state.epoch != self.floor.run.epoch and not self._bring_to_epoch(device, state):
            return
        device.state, device.silent = state, False
        device.state_s = device.heard_s = self.floor.now_s
        if restarted or state.seq > record.seq:
            restarted = self._meet(device, state)
        self._follow(device, state, restarted)
        if not device.usable or state.status != "done" or state.mode != "auto" or device.fault:
            device.refresh()

    def _is_back(self, device: Device) -> bool:
        """A late state from an unseen older boot can displace the true one, which then goes on."""
        count = self._revenants[device.id] = device.silent * (self._revenants.get(device.id, 0) + 1)
        return count > 2

    def _bring_to_epoch(self, device: Device, state: State) -> bool:
        """Whether to believe a state of another epoch. It may be from before our time."""
        floor = self.floor
        if state.epoch > floor.run.epoch:
            self.superseded = state.epoch
            return False
        if floor.now_s >= self._synced_s.get(device.id, 0.0):
            self._synced_s[device.id] = floor.now_s + self._resend_s
            floor.out.commands.append(
                Command("sync", floor.run.epoch, state.boot, device=device.id)
            )
        # These may ignore a sync, and are given no step on the strength of such a state.
        return state.status in ("busy", "failed") or state.mode != "auto"

    def _meet(self, device: Device, state: State) -> bool:
        """A new boot, or steps that we never commanded. Returns whether our step is void."""
        record, floor = device.record, self.floor
        # A conformance test starts from our last step, or from 0 if the device has restarted.
        tested = state.seq % TEST_STRIDE in (record.seq % TEST_STRIDE, 0)
        if record.boot and state.seq > record.seq and not tested:
            owner = device.spec.owner
            detail = (
                f"{device.id} has done step {state.seq}, but the store knows only {record.seq}."
                f" {owner} is paused: check its stock against the racks."
            )
            floor.alarms.sound("records_behind", owner, detail, device=device.id)
            stops.stop(floor, "paused", owner, "wcs")
        if record.boot and record.boot != state.boot:
            others = [boot for boot in record.old_boots if boot != state.boot]
            record.old_boots = [*others, record.boot][-BOOTS_REMEMBERED:]
        void = state.seq != record.seq or state.status == "idle"
        record.boot, record.seq = state.boot, max(record.seq, state.seq)
        floor.keep(record)
        device.unsure, device.fault = True, None
        return void

    def _follow(self, device: Device, state: State, void: bool) -> None:
        record, status = device.record, state.status
        answered = state.seq == record.seq and not void
        if state.mode != "auto" or status == "failed":
            device.unsure = True
        step = record.step
        if step and not step.in_doubt:
            device.shown = answered
            if void or (answered and (status == "done" or status == "idle")):
                self.settle(
                    device, state, done=answered and status == "done" and not step.resetting
                )
        if status == "failed":
            self._fail(device, state, answered)
        else:
            device.fault = None
            if record.step is None and status != "busy":
                device.reconcile(state)
        device.observe(state)

    def settle(self, device: Device, state: State, done: bool) -> None:
        """End the step in flight, by what the state shows of it."""
        if step := device.record.step:
            happened = done if step.op == "reset" else device.happened(step, state, done)
            if happened is None:
                step.in_doubt = True
                self.floor.keep(device.record)
            else:
                device.end(step, state, happened)

    def _fail(self, device: Device, state: State, answered: bool) -> None:
        step, fault = device.record.step, state.fault or Fault("unknown")
        resetting = step is not None and (step.op == "reset" or step.resetting)
        if device.fault or (resetting and not answered) or (step and step.in_doubt):
            return
        interrupted = fault.code == INTERRUPTED
        if not interrupted and (
            resetting or fault.code not in device.healable or device.strikes >= MAX_STRIKES
        ):
            device.fault = fault  # the step stays, with its reservations, for a person to settle
            return
        if step:
            self.settle(device, state, done=False)
            if step.in_doubt:
                return
            if answered and not interrupted:
                device.heal(step, fault)
        if state.mode == "auto":
            device.strikes += not interrupted
            self.reset(device, state)

    def retry(self, device: Device, state: State) -> None:
        """A person may have finished the step since `state`, so the reset's answer decides."""
        step, code = device.record.step, state.fault.code if state.fault else None
        device.strikes = 0
        unsettled = step is not None and step.op not in (*UNIT_STEPS, "reset") and not step.in_doubt
        if step and unsettled and code and code not in device.healable:
            step.resetting, device.fault = True, None
            device.begin(step)
            return
        if step:
            device.end(
                step, state, step.op != "reset" and bool(device.happened(step, state, False))
            )
        self.reset(device, state)

    def reset(self, device: Device, state: State) -> None:
        device.fault = None
        device.reconcile(state)
        if state.status == "failed":
            device.command("reset", None, None, 0.0)

    def resume(self) -> None:
        """We were not listening, so nothing can be held against a device."""
        for device in self.devices.values():
            device.heard_s = device.counted_from_s = self.floor.now_s

    def watch(self) -> None:
        """Repeat what may have been lost, and notice silence and missed deadlines."""
        now_s = self.floor.now_s
        if now_s - self._swept_s > self._silence_s / 3:
            self.resume()
        self._swept_s = now_s
        self.floor.at(now_s + self._resend_s / 2 / len(self._rounds), self.watch, wall=True)
        self._rounds.rotate()
        for device in self._rounds[0]:
            if not device.silent and now_s - device.heard_s > self._silence_s:
                device.silent = True
                device.refresh()
            if device.record.step:
                self._chase(device)
            if device.usable:
                device.check()

    def _chase(self, device: Device) -> None:
        now_s, step = self.floor.now_s, device.record.step
        if step is None or step.in_doubt or device.state is None or device.silent:
            return
        if device.state.mode != "auto" or device.fault:
            return
        late = now_s > step.start_s + step.expected_s + self._resend_s
        if (late or not device.shown) and now_s - device.sent_s >= self._resend_s:
            device.send(step)
        deadline_s = device.counted_from_s + DEADLINE_STRETCH * step.expected_s + self._margin_s
        if now_s > deadline_s + device.slack_s and not device.overdue:
            device.overdue = True
            device.refresh()
