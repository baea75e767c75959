"""Travel and handling times, against the site file's."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import partial
from statistics import fmean, median

from device_emulators.conformance.bench import Bench
from device_emulators.conformance.fit import fit_drive
from device_emulators.conformance.plan import Axis, Loan
from device_emulators.conformance.results import Failed, Halted, Setting, Skipped, Timing
from wcs.protocol.devices import FRONT_OCCUPIED, SLOT_EMPTY, WRONG_LOAD

TOLERANCE = 0.10
TIMER_S = 0.004  # how late a timer may fire, on the wall clock
BLUR = 0.25  # of the longest step: a link that hides more than this proves nothing
ECHOES = 7
TRIES = 3  # a delay only ever adds, so a step that seems slow is tried again


@dataclass(frozen=True, slots=True)
class Stopwatch:
    """Takes the link's delay off a time on the wall clock."""

    round_trip_s: float
    blur_s: float  # in plant seconds
    speed: float

    def read(self, step: str, wall_s: float, expected_s: float, distance_m: float) -> Timing:
        measured_s = max(0.0, wall_s - self.round_trip_s) * self.speed
        allowed_s = TOLERANCE * expected_s + self.blur_s
        return Timing(step, expected_s, measured_s, allowed_s, distance_m)


async def travel(bench: Bench) -> str:
    if not bench.plan.axes:
        raise Skipped(bench.plan.why_no_travel)
    watch, timings = await _stopwatch(bench), []
    for axis in bench.plan.axes:
        await bench.go(axis.origin)
        moves = []
        for stop, distance_m in axis.stops:
            moves += await _best(
                bench, partial(_out_and_back, bench, watch, axis, stop, distance_m)
            )
        if _is_sharp(watch, moves):
            speed, acceleration = fit_drive(moves)
            bench.report.settings += [
                Setting(axis.speed_key, axis.speed, speed),
                Setting(axis.acceleration_key, axis.acceleration, acceleration),
            ]
        timings.append(moves)
    return _judge(watch, timings, "moves")


async def handling(bench: Bench) -> str:
    if not bench.plan.loans:
        raise Skipped(bench.plan.why_no_handling)
    watch, timings = await _stopwatch(bench), []
    for loan in bench.plan.loans:
        await bench.go(loan.slot)
        steps = await _best(bench, partial(_pick_and_drop, bench, watch, loan))
        if _is_sharp(watch, steps):
            mean_s = fmean(step.measured_s for step in steps)
            bench.report.settings.append(Setting(loan.key, loan.handling_s, mean_s))
        timings.append(steps)
    return _judge(watch, timings, "picks and drops")


async def _stopwatch(bench: Bench) -> Stopwatch:
    """A reset takes no time, so what it seems to take is the link's."""
    echoes_s = sorted([await bench.reset() for _ in range(ECHOES)])[:-2]
    round_trip_s = bench.report.round_trip_s = median(echoes_s)
    # Echoes fall into step with a gateway's polling, which the end of a move does not.
    blur_s = TIMER_S + max(round_trip_s / 2, echoes_s[-1] - echoes_s[0])
    return Stopwatch(round_trip_s, blur_s * bench.probe.speed, bench.probe.speed)


async def _best(bench: Bench, run: Callable[[], Awaitable[list[Timing]]]) -> list[Timing]:
    best = await run()
    for _ in range(TRIES - 1):
        if all(timing.fits or timing.measured_s < timing.expected_s for timing in best):
            break
        pairs = zip(best, await run(), strict=True)
        best = [min(pair, key=lambda timing: timing.measured_s) for pair in pairs]
    bench.report.timings += best
    return best


async def _out_and_back(
    bench: Bench, watch: Stopwatch, axis: Axis, stop: str, distance_m: float
) -> list[Timing]:
    probe, expected_s, timings = bench.probe, axis.travel_s(distance_m), []
    for start, end in ((axis.origin, stop), (stop, axis.origin)):
        wall_s = await probe.do(probe.command("move", end), expected_s)
        timings.append(watch.read(f"{start} to {end}", wall_s, expected_s, distance_m))
    return timings


async def _pick_and_drop(bench: Bench, watch: Stopwatch, loan: Loan) -> list[Timing]:
    probe, bench.borrowed = bench.probe, loan
    pick = probe.command("pick", loan.slot, loan.load)
    pick_s = await probe.attempt(pick, loan.handling_s)
    fault = probe.state.fault
    if fault and fault.code in (SLOT_EMPTY, WRONG_LOAD, FRONT_OCCUPIED) and not probe.state.loads:
        bench.borrowed = None
        await bench.reset()
        raise Failed(
            f"It could not pick {loan.load} from {loan.slot} ({fault}). Check that the stock file"
            " says what is in the rack now."
        )
    probe.require_done(pick)
    held = probe.state.loads
    drop_s = await probe.do(probe.command("drop", loan.slot, loan.load), loan.handling_s)
    if probe.state.loads:
        raise Halted(f"After the drop, it still reports {', '.join(probe.state.loads)} on board.")
    bench.borrowed = None
    if held != (loan.load,):
        raise Failed(f"After picking {loan.load}, it reported the loads {list(held)}.")
    return [
        watch.read(f"{op} at {loan.slot}", wall_s, loan.handling_s, 0.0)
        for op, wall_s in (("pick", pick_s), ("drop", drop_s))
    ]


def _is_sharp(watch: Stopwatch, timings: list[Timing]) -> bool:
    return watch.blur_s <= BLUR * max(timing.expected_s for timing in timings)


def _judge(watch: Stopwatch, groups: list[list[Timing]], steps: str) -> str:
    timings = [timing for group in groups for timing in group]
    if off := [timing for timing in timings if not timing.fits]:
        worst = max(off, key=lambda timing: abs(timing.measured_s - timing.expected_s))
        raise Failed(
            f"{len(off)} of {len(timings)} {steps} do not take the site file's time. The worst,"
            f" {worst.step}, took {worst.measured_s:.2f} s, not {worst.expected_s:.2f} s."
        )
    if not all(_is_sharp(watch, group) for group in groups):
        cure = " Lower --speed." if watch.speed > 1 else ""
        raise Skipped(f"The link blurs times by {watch.blur_s:.2f} s, too much to judge.{cure}")
    return (
        f"All {len(timings)} {steps} take the site file's time, within {TOLERANCE:.0%} and"
        f" {watch.blur_s:.2f} s for the link."
    )
