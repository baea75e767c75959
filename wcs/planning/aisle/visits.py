"""Stage 2: which slots are visited, and how often a tote is in the way (section 4.4)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from wcs.planning.aisle.queues import Vector

Storage = Literal["closest", "random"]


@dataclass(frozen=True, slots=True)
class Visits:
    """Chances for one task. `stores` and `clear` go by depth and column, front first."""

    stores: Vector  # a blocker is put away by the same rule
    clear: Vector  # retrievals with nothing in the way
    blocked: Vector  # retrievals from behind another tote, by column

    @property
    def relocation_ratio(self) -> float:
        return float(self.blocked.sum())


def visits(
    columns: int, depth: int, storage: Storage, levels: Sequence[tuple[float, float]]
) -> Visits:
    """Averaged over the levels of fill."""
    occupancy = _closest_occupancy if storage == "closest" else _random_occupancy
    each = [(chance, _given(occupancy(columns, depth, fill))) for fill, chance in levels]
    return Visits(
        np.sum([chance * one.stores for chance, one in each], axis=0),
        np.sum([chance * one.clear for chance, one in each], axis=0),
        np.sum([chance * one.blocked for chance, one in each], axis=0),
    )


def _given(occupancy: Vector) -> Visits:
    """Every tote is as likely to be asked for, and a slot is filled as often as it is emptied."""
    retrievals = occupancy / occupancy.sum()
    blocked = retrievals[1] * occupancy[0] if len(occupancy) == 2 else np.zeros_like(occupancy[0])
    clear, emptied = retrievals.copy(), retrievals.copy()
    clear[-1] -= blocked
    emptied[0] += blocked
    return Visits(emptied / emptied.sum(), clear, blocked)


def _random_occupancy(columns: int, depth: int, fill: float) -> Vector:
    """Deep slots fill first."""
    by_depth = [fill] if depth == 1 else [max(0.0, 2 * fill - 1), min(1.0, 2 * fill)]
    return np.outer(by_depth, np.ones(columns))


def _closest_occupancy(columns: int, depth: int, fill: float) -> Vector:
    """A slot is offered the totes that every slot before it has turned away, deep ones first."""
    lanes = 2 * columns
    relocations = max(0.0, 1 - 1 / (2 * fill)) if depth == 2 else 0.0
    offered = fill * lanes * depth * (1 + relocations)  # put away during one tote's mean stay
    taken: list[float] = []
    for slot in range(lanes * depth):
        # A front slot is also emptied when the tote behind it is asked for.
        emptying = 1 + taken[slot - lanes] if slot >= lanes else 1.0
        taken.append(offered / (offered + emptying))
        offered *= taken[-1]
    occupancy: Vector = np.reshape(taken, (depth, columns, 2)).mean(axis=2)[::-1]
    return occupancy
