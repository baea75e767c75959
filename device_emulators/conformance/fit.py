"""The speed and acceleration that best explain measured moves."""

from collections.abc import Iterable, Sequence
from math import exp, log

from scipy.optimize import least_squares

from device_emulators.conformance.results import Timing
from wcs.site.motion import travel_s

SHORTEST_S = 1e-3
CRUISE = 0.03  # the speed shows only if it lengthens the longest move by this share


def fit_drive(moves: Sequence[Timing]) -> tuple[float | None, float | None]:
    """The speed is None if no move reached it. Moves of a single length show neither."""
    points = sorted((move.distance_m, max(move.measured_s, SHORTEST_S)) for move in moves)
    (near_m, near_s), (far_m, far_s) = points[0], points[-1]
    if near_m == far_m:
        return None, None

    def misses(logs: Iterable[float], /) -> list[float]:
        speed, acceleration = map(exp, logs)
        return [travel_s(d, speed, acceleration) - took_s for d, took_s in points]

    # Both guesses are low. From too high a speed there would be no slope to follow.
    guess = [log(far_m / far_s), log(4 * near_m / near_s**2)]
    bounds = [value - 10 for value in guess], [value + 10 for value in guess]
    speed, acceleration = map(exp, least_squares(misses, guess, bounds=bounds).x)
    unlimited_s = 2 * (far_m / acceleration) ** 0.5
    shows = travel_s(far_m, speed, acceleration) > (1 + CRUISE) * unlimited_s
    return speed if shows else None, acceleration
