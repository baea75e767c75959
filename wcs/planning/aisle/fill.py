"""Stage 1: how the fill of one tier varies around its mean (section 4.4.1 and Appendix I)."""

import math
from statistics import NormalDist

from wcs.site.aisles import ShuttleAisle

LEVELS = 7
BALANCED_S = 24 * 3600  # as many totes leave as come in every such span


def deviation(aisle: ShuttleAisle, fill: float, rate_per_s: float) -> float:
    """Of a tier's fill: what the Monte Carlo experiment of Appendix I converges to.

    The aisle's stock is a random walk tied down at both ends of the span, and a tier holds a
    hypergeometric share of it. Li's regression on that experiment turns negative for large racks.
    """
    of_aisle = rate_per_s * BALANCED_S / 3 / aisle.slots**2
    of_share = fill * (1 - fill) * (aisle.tiers - 1) / (aisle.slots - 1)
    return math.sqrt(min(1.0, of_aisle + of_share))


def levels(fill: float, sigma: float) -> list[tuple[float, float]]:
    """Fills with their chances: a normal distribution in equal steps.

    It is cut alike on both sides, so that a nearly full or empty rack keeps its mean.
    """
    reach = min(3 * sigma, fill, 1 - fill)
    if reach < 1e-9:
        return [(fill, 1.0)]
    below, step = NormalDist(fill, sigma).cdf, 2 * reach / LEVELS
    edges = [fill - reach + n * step for n in range(LEVELS)]
    total = below(fill + reach) - below(fill - reach)
    return [(edge + step / 2, (below(edge + step) - below(edge)) / total) for edge in edges]
