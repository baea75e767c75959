"""A brief's design, beside the others that a designer would weigh."""

from dataclasses import dataclass

from wcs.planning.cross_aisle.brief import Brief
from wcs.planning.cross_aisle.exact import cost_curve, ranked
from wcs.planning.cross_aisle.model import Design, Model
from wcs.planning.cross_aisle.obstacle import obstacle
from wcs.planning.cross_aisle.swarm import Flight, fly
from wcs.planning.unfit import Unfit

RANKED = 5


class Missed(Exception):
    """Some design meets the brief, but the swarm found none."""


@dataclass(frozen=True, slots=True)
class Study:
    brief: Brief
    model: Model
    best: Design  # the swarm's, if it flew; all the others come from the exact search
    cheapest: list[Design]
    by_rate: dict[float, Design]
    flight: Flight | None


def study(brief: Brief, swarm_seed: int | None = None) -> Study:
    model = Model(brief.equipment, brief.space)
    if not (cheapest := ranked(model, brief, RANKED)):
        raise Unfit(obstacle(brief))
    flight = None if swarm_seed is None else fly(model, brief, swarm_seed)
    if not (best := flight.best if flight else cheapest[0]):
        raise Missed
    return Study(brief, model, best, cheapest, cost_curve(model, brief), flight)
