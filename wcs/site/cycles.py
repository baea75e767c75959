"""Mean cycle times under random storage, after Zhang et al. Nothing is dug out or transferred."""

from statistics import fmean

import numpy as np

from wcs.site.aisles import Aisle, CraneAisle, ShuttleAisle
from wcs.site.motion import RackDrive


def crane_single_cycle_s(aisle: CraneAisle) -> float:
    """From the front to a slot, and back."""
    drives_s = _drives_s(aisle, aisle.crane)[1:]
    hoists_s = [aisle.crane.hoist_s(height) for height in aisle.elevations[1:]]
    one_way_s = float(np.maximum.outer(hoists_s, drives_s).mean())
    return 2 * one_way_s + _handling_s(aisle, aisle.crane)


def crane_dual_cycle_s(aisle: CraneAisle) -> float:
    """Equation 2: a store and a retrieval, at two different positions."""
    heights = np.array(aisle.elevations[1:])
    gaps, gap_pairs = np.unique(abs(heights[:, None] - heights).round(6), return_counts=True)
    hoists_s = [aisle.crane.hoist_s(gap) for gap in gaps]
    moves_s = np.maximum.outer(hoists_s, _drives_s(aisle, aisle.crane)[:-1])
    positions = aisle.tiers * aisle.columns
    between_s = float(gap_pairs @ moves_s @ _column_pairs(aisle)) / max(positions**2 - positions, 1)
    return crane_single_cycle_s(aisle) + between_s + _handling_s(aisle, aisle.crane)


def shuttle_dual_cycle_s(aisle: ShuttleAisle) -> float:
    """Equation 14."""
    drives_s, columns = _drives_s(aisle, aisle.shuttle), aisle.columns
    between_s = float(np.dot(drives_s[:-1], _column_pairs(aisle))) / max(columns**2 - columns, 1)
    return 2 * fmean(drives_s[1:]) + between_s + 2 * _handling_s(aisle, aisle.shuttle)


def lift_cycle_s(aisle: ShuttleAisle, totes: int = 1) -> float:
    """Equation 17, for each of so many totes that share a tour to one tier."""
    lift = aisle.tote_lift
    return 2 * fmean(map(lift.travel_s, aisle.elevations[1:])) / totes + 2 * lift.handling


def _drives_s(aisle: Aisle, drive: RackDrive) -> list[float]:
    """By distance in columns."""
    return [drive.travel_s(n * aisle.column_width) for n in range(aisle.columns + 1)]


def _column_pairs(aisle: Aisle) -> list[int]:
    """How many ordered pairs of columns lie at each distance."""
    return [aisle.columns, *(2 * (aisle.columns - n) for n in range(1, aisle.columns))]


def _handling_s(aisle: Aisle, drive: RackDrive) -> float:
    """Once at the front, and once at a slot."""
    return drive.handling + fmean(drive.handling_s(depth + 1) for depth in range(aisle.depth))
