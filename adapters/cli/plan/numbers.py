"""Figures as the plans' JSON gives them."""

import math
from collections.abc import Mapping


def finite(value: float, digits: int) -> float | None:
    """JSON has no infinity, which is the wait in an endless queue."""
    return round(value, digits) if math.isfinite(value) else None


def shares(by_name: Mapping[str, float]) -> dict[str, float]:
    return {name: round(share, 4) for name, share in by_name.items()}
