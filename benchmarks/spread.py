"""The median and the tail of a list of times."""

import math
from typing import NamedTuple


class Spread(NamedTuple):
    median_ms: float
    p99_ms: float
    max_ms: float


def spread(seconds):
    ordered = sorted(seconds) or [math.nan]
    return Spread(
        *(1000 * ordered[math.ceil(share * len(ordered)) - 1] for share in (0.5, 0.99, 1))
    )
