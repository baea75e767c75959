"""Travel times, worked out once for all the carriers that have the same drive."""

from functools import lru_cache

from wcs.site.motion import travel_s


@lru_cache(maxsize=64)
def along(columns: int, width: float, speed: float, acceleration: float) -> tuple[float, ...]:
    """Indexed by the number of columns passed."""
    return tuple(travel_s(n * width, speed, acceleration) for n in range(columns + 1))


@lru_cache(maxsize=64)
def between(
    elevations: tuple[float, ...], speed: float, acceleration: float
) -> tuple[tuple[float, ...], ...]:
    """Indexed by the two tiers."""
    return tuple(
        tuple(travel_s(abs(start - end), speed, acceleration) for end in elevations)
        for start in elevations
    )
