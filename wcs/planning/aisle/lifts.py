"""Stage 3: the tours of a tote lift, and how busy they keep it (section 4.5.1)."""

import numpy as np

from wcs.planning.aisle.queues import Duration, Vector, crossing, drawn, mixed
from wcs.site.aisles import ShuttleAisle
from wcs.site.motion import Drive


def rides_s(aisle: ShuttleAisle, drive: Drive) -> Vector:
    """From every tier to every tier."""
    heights = aisle.elevations[1:]
    return np.array([[drive.travel_s(abs(a - b)) for b in heights] for a in heights])


class ToteLift:
    """Either one: a retrieval tour is a storage tour backwards."""

    def __init__(self, aisle: ShuttleAisle) -> None:
        rides, drive = rides_s(aisle, aisle.tote_lift), aisle.tote_lift
        hop = drawn(np.ones_like(rides), rides)
        self.tours = [drawn(np.ones(len(rides)), 2 * rides[0] + 2 * drive.handling)]
        for _ in range(1, drive.capacity):
            self.tours.append(self.tours[-1] + hop + Duration(2 * drive.handling))

    def tour_shares(self, busy: float) -> list[float]:
        """Of totes, by the size of their tour. The queue is taken to be geometric."""
        capacity = len(self.tours)
        return [(1 - busy) * busy**n for n in range(capacity - 1)] + [busy ** (capacity - 1)]

    def service(self, busy: float) -> Duration:
        """One tote's share of its tour."""
        tours = zip(self.tour_shares(min(busy, 1.0)), self.tours, strict=True)
        return mixed(
            (share, Duration(tour.mean_s / size, tour.variance / size))
            for size, (share, tour) in enumerate(tours, 1)
        )

    def busy(self, rate_per_s: float) -> float:
        """Above 1, the work asked of it in full tours."""
        busy = crossing(lambda busy: rate_per_s * self.service(busy).mean_s - busy, 1.0)
        return rate_per_s * self.service(busy).mean_s

    def rate_per_s(self, busy: float) -> float:
        service_s = self.service(busy).mean_s
        return busy / service_s if service_s else float("inf")
