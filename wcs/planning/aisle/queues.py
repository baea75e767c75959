"""The arithmetic of random times and of queues, which every stage uses."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class Duration:
    """A random time, by its first two moments."""

    mean_s: float
    variance: float = 0.0

    def __add__(self, other: "Duration") -> "Duration":
        """One after the other, independently."""
        return Duration(self.mean_s + other.mean_s, self.variance + other.variance)

    @property
    def square(self) -> float:
        return self.variance + self.mean_s**2

    @property
    def spread(self) -> float:
        """The squared coefficient of variation: 0 for a fixed time, 1 for an exponential one."""
        return self.variance / self.mean_s**2 if self.mean_s else 0.0


def drawn(chances: Vector, means_s: Vector, variances: Vector | float = 0.0) -> Duration:
    """One of these times, by its chance. The chances need not sum to 1."""
    if not (total := float(chances.sum())):
        return Duration(0.0)
    mean_s = float((chances * means_s).sum()) / total
    return Duration(mean_s, float((chances * (variances + (means_s - mean_s) ** 2)).sum()) / total)


def mixed(parts: Iterable[tuple[float, Duration]]) -> Duration:
    """As `drawn`, for a few times."""
    total = first = second = 0.0
    for chance, part in parts:
        total += chance
        first += chance * part.mean_s
        second += chance * part.square
    return Duration(first / total, max(0.0, second / total - (first / total) ** 2))


def kingman_wait_s(busy: float, service: Duration, arrival_spread: float) -> float:
    return (arrival_spread + service.spread) / 2 * busy / (1 - busy) * service.mean_s


def departure_spread(busy: float, service: Duration, arrival_spread: float) -> float:
    """A busy server passes on the spread of its service, and an idle one that of its arrivals."""
    return busy**2 * service.spread + (1 - busy**2) * arrival_spread


def number_present(servers: int, busy: float, most: int) -> list[float]:
    """The chances of 0 to `most` customers in an M/M/c queue."""
    if busy >= 1:
        return [0.0] * (most + 1)
    weights = [1.0]
    for n in range(1, max(servers, most) + 1):
        weights.append(weights[-1] * servers * busy / min(n, servers))
    total = math.fsum(weights[:servers]) + weights[servers] / (1 - busy)
    return [weight / total for weight in weights[: most + 1]]


def crossing(excess: Callable[[float], float], high: float) -> float:
    """Where `excess`, positive at 0, falls to zero; `high` if never. By the Illinois method."""
    kept, at_kept, last, at_last = 0.0, excess(0.0), high, excess(high)
    if at_kept <= 0 or at_last >= 0:
        return high if at_kept > 0 else 0.0
    close_enough = 1e-9 * at_kept
    for _ in range(200):
        guess = (kept * at_last - last * at_kept) / (at_last - at_kept)
        if abs(at_guess := excess(guess)) <= close_enough:
            break
        kept, at_kept = (last, at_last) if at_guess * at_last < 0 else (kept, at_kept / 2)
        last, at_last = guess, at_guess
    return guess
