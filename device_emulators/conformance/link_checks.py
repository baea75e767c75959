"""The rules of the device link, a function each. One that passes returns what it saw."""

from dataclasses import replace
from statistics import median

from device_emulators.conformance.bench import NOWHERE, Bench
from device_emulators.conformance.probe import standing, words
from device_emulators.conformance.results import Failed, Halted
from wcs.protocol.devices import Command, State

BEATS = 3
LATE_BEAT = 1.25  # of the heartbeat's period
SCAN_S = 0.1  # more, for a gateway's polling


async def heartbeat(bench: Bench) -> str:
    probe, timing = bench.probe, bench.probe.timing
    gaps_s = []
    for _ in range(BEATS):
        last_s = probe.heard_s
        if not await probe.until(lambda state: True, timing.silence):
            raise Failed(
                f"Left alone, it said nothing new for {timing.silence:g} s. It must publish its"
                f" state, with a higher n, every {timing.heartbeat:g} s."
            )
        gaps_s.append(probe.heard_s - last_s)
    seen = f"It reports every {median(gaps_s):.2f} s; timing.heartbeat is {timing.heartbeat:g} s."
    if median(gaps_s) > LATE_BEAT * timing.heartbeat + SCAN_S:
        raise Failed(seen)
    return seen


async def sync(bench: Bench) -> str:
    probe, found = bench.probe, bench.probe.state
    # A controller's epoch is at least the Unix time, so one below that can never stop it.
    epoch = probe.epoch = max(found.epoch, min(found.epoch + 1, int(bench.unix_s) - 1), 1)
    if not await probe.insist(probe.sync(epoch), lambda state: state.epoch == epoch):
        raise Failed(f"After a sync to epoch {epoch}, it still reports {probe.state.epoch}.")
    if (probe.state.seq, probe.state.status) != (found.seq, found.status):
        raise Failed("A sync changed its seq or its status. It must only raise the epoch.")
    return f"It answers a sync with epoch {epoch}."


async def repeated_command(bench: Bench) -> str:
    bench.require_steps()
    first = await _do_harmless(bench)
    last = await _do_harmless(bench)
    await _must_ignore(bench, last, "a repeat of its last command")
    # Going twice to one place may leave no trace, so the same seq now asks for something else.
    other = bench.harmless() if bench.plan.axes else bench.impossible()
    await _must_ignore(bench, replace(other, seq=last.seq), "a command with its last seq")
    await _must_ignore(bench, first, "a late copy of an earlier command")
    return "It does not obey its last seq again, nor an earlier one."


async def stale_epoch(bench: Bench) -> str:
    bench.require_steps()
    probe = bench.probe
    await bench.reset()  # so that it knows our epoch, even if it ignores a sync
    stale = probe.epoch - 1
    await _must_ignore(bench, replace(bench.harmless(), epoch=stale), "a lower epoch")
    await _must_ignore(bench, probe.sync(stale), "a sync to a lower epoch")
    return f"At epoch {probe.epoch}, it ignores a command and a sync of epoch {stale}."


async def wrong_boot(bench: Bench) -> str:
    bench.require_steps()
    boot = bench.probe.state.boot
    other = boot[:-1] + ("2" if boot.endswith("1") else "1")  # of the same form, so it is read
    await _must_ignore(bench, replace(bench.harmless(), boot=other), "a command for another boot")
    return "It ignores a command for another boot."


async def impossible_command(bench: Bench) -> str:
    bench.require_steps()
    probe, command = bench.probe, bench.impossible()
    if not await probe.insist(command, lambda state: state.seq == command.seq):
        raise Failed(f"It ignored {words(command)}. It must take the seq, and report `failed`.")
    await probe.come_to_rest(bench.plan.longest_s)
    state = probe.state
    if state.status != "failed":
        raise Failed(f"After {words(command)} it reports {standing(state)}, not `failed`.")
    step = bench.harmless() if bench.plan.axes else bench.impossible()
    await _must_ignore(bench, step, "a step while it was failed")
    await bench.reset()
    if state.fault is None or not state.fault.code:
        raise Failed(f"It failed {words(command)}, but gave no fault code.")
    return f"It fails {words(command)} with {state.fault.code}, and then obeys only a reset."


async def reconnect(bench: Bench) -> str:
    probe, plan = bench.probe, bench.plan
    command = bench.harmless() if plan.has_steps else None
    if command:
        await probe.start(command)
    await probe.link.reconnect(probe.timing.heartbeat)
    if not await probe.until(lambda state: True, probe.timing.heartbeat):
        await probe.insist(probe.sync(probe.epoch), lambda state: True)
    if probe.link.now_s - probe.heard_s > probe.timing.silence:
        raise Halted("It was not heard again after we had reconnected.")
    if command:
        await probe.come_to_rest(plan.longest_s)
        if (state := probe.state).status == "failed":
            probe.require_done(command)
        if (state.seq, state.status) != (command.seq, "done"):
            raise Failed(
                f"Back on the link, we find {standing(state)} for seq {state.seq}. It must go on"
                f" reporting `done` for seq {command.seq}, until its next command."
            )
    if probe.retained:
        raise Failed("The broker gave us an old state. States must not be published as retained.")
    ended = f", with the end of {words(command)}" if command else ""
    return f"After we left the broker and came back, it told its whole state{ended}."


async def states(bench: Bench) -> str:
    if bench.probe.flaw:
        raise Failed(bench.probe.flaw)
    return f"All {bench.probe.states} states could be read, and n counts up."


async def _do_harmless(bench: Bench) -> Command:
    command = bench.harmless()
    await bench.probe.do(command, bench.plan.longest_s)
    return command


async def _must_ignore(bench: Bench, command: Command, what: str) -> None:
    probe, before = bench.probe, bench.probe.state

    def obeyed(state: State) -> bool:
        # A `done` that lapses to `idle` is another check's business.
        stirred = state.status not in (before.status, "idle")
        now = state.epoch, state.seq, state.location if bench.plan.axes else before.location
        return stirred or now != (before.epoch, before.seq, before.location)

    await probe.listen(0.0)
    for _ in range(2):  # one may be lost
        probe.link.send(command)
        if await probe.until(obeyed, probe.timing.resend):
            break
    else:
        # Silence proves nothing, so ask. A sync of its own epoch changes nothing.
        if not await probe.insist(probe.sync(probe.state.epoch), lambda state: True):
            raise Halted(f"It fell silent after {what}.")
        if not obeyed(probe.state):
            return
    await probe.come_to_rest(bench.plan.longest_s)
    if probe.state.status == "failed":
        if command.location != NOWHERE and before.status != "failed":
            probe.require_done(command)
        await bench.reset()
    raise Failed(f"It obeyed {what}: {words(command)}.")
