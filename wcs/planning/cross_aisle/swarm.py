"""The paper's improved particle swarm (its sections IV.B and IV.C)."""

import math
from dataclasses import dataclass
from functools import cache
from random import Random

from wcs.planning.cross_aisle.brief import Brief
from wcs.planning.cross_aisle.model import Design, Model, columns_for

PARTICLES = 30
ITERATIONS = 200
# The paper adapts these without saying how; only the learning factors' mean of 1 is given.
INERTIA = (0.9, 0.4)
OWN_PULL = (1.5, 0.5)
SWARM_PULL = (0.5, 1.5)


@dataclass(frozen=True, slots=True)
class Flight:
    start: Design | None
    best: Design | None
    costs: list[float | None]  # of the best so far, at the start and after each iteration
    designs_evaluated: int


@dataclass(slots=True)
class _Particle:
    position: list[float]
    velocity: list[float]
    best: Design


def seeded_start(model: Model, brief: Brief) -> Design:
    """Eqs. 25 to 30: the lowest rack that holds the stock, grown at its bottleneck."""
    need, space = brief.need, brief.space
    tiers = min(math.ceil(need.slots / (2 * space.aisles * space.columns)), space.tiers)
    stations = need.rate / need.max_utilization / brief.equipment.station_rate
    lifts, more_aisles = min(math.ceil(stations), space.lifts), 0
    while True:
        aisles = min(
            math.ceil(need.slots / (2 * tiers * space.columns)) + more_aisles, space.aisles
        )
        columns = min(columns_for(need.slots, tiers, aisles), space.columns)
        design = Design(tiers, aisles, columns, lifts)
        if model.meets(design, need):
            return design
        waits = model.waits_s(design, need.rate)
        too_slow = model.keeps_up(design, need)  # so the cycle time is what fails
        kind = max(waits, key=waits.__getitem__) if too_slow else model.bottleneck(design)
        if kind in ("lift", "station") and lifts < space.lifts:
            lifts += 1
        elif kind in ("shuttle", "cross-shuttle") and tiers < space.tiers:
            tiers += 1
        elif kind == "shuttle" and aisles < space.aisles:
            more_aisles += 1
        else:
            return design


def fly(model: Model, brief: Brief, seed: int, seeded: bool = True) -> Flight:
    """Without `seeded` this is the standard swarm that the paper compares itself with."""
    random, space = Random(seed), brief.space
    limits = Design(space.tiers, space.aisles, space.columns, space.lifts)
    start = seeded_start(model, brief) if seeded else None

    @cache
    def fitness(design: Design) -> tuple[bool, float]:
        """Ranks as eq. 24 does. Designs that fail come last, the nearest miss first."""
        if model.meets(design, brief.need):
            return True, -design.cost(brief.price)
        return False, -_shortfall(model, brief, design)

    swarm = _scatter(random, start, limits)
    best = max((particle.best for particle in swarm), key=fitness)
    history = [best]
    for iteration in range(ITERATIONS):
        done = iteration / (ITERATIONS - 1)
        for particle in swarm:
            _move(particle, best, limits, done, random)
            particle.best = max(particle.best, _design_at(particle.position), key=fitness)
        best = max(best, *(particle.best for particle in swarm), key=fitness)
        history.append(best)
    costs = [design.cost(brief.price) if fitness(design)[0] else None for design in history]
    return Flight(start, best if fitness(best)[0] else None, costs, fitness.cache_info().currsize)


def _shortfall(model: Model, brief: Brief, design: Design) -> float:
    need = brief.need
    met = [design.slots / need.slots]
    met.append(model.throughput_per_hour(design) * need.max_utilization / need.rate)
    if need.max_cycle_s:
        met.append(need.max_cycle_s / model.cycle_s(design, need.rate))
    return sum(max(0.0, 1 - share) for share in met)


def _scatter(random: Random, start: Design | None, limits: Design) -> list[_Particle]:
    """One particle on the start and the others around it; with no start, anywhere."""
    reach = Design(*(min(2 * n + 1, top) for n, top in zip(start or limits, limits, strict=True)))
    positions = [[random.uniform(1, top) for top in reach] for _ in range(PARTICLES)]
    if start:
        positions[0] = list(start)
    return [_Particle(p, [random.uniform(-1, 1) for _ in p], _design_at(p)) for p in positions]


def _move(particle: _Particle, best: Design, limits: Design, done: float, random: Random) -> None:
    """Eqs. 22 and 23."""
    inertia, own, shared = (a + (b - a) * done for a, b in (INERTIA, OWN_PULL, SWARM_PULL))
    top_speed = max(1.0, 0.01 * limits.tiers * limits.aisles * limits.columns)
    for axis, x in enumerate(particle.position):
        speed = (
            inertia * particle.velocity[axis]
            + own * random.random() * (particle.best[axis] - x)
            + shared * random.random() * (best[axis] - x)
        )
        particle.velocity[axis] = speed = max(-top_speed, min(speed, top_speed))
        particle.position[axis] = max(1, min(x + speed, limits[axis]))


def _design_at(position: list[float]) -> Design:
    return Design(*map(round, position))
