"""A cross shuttle's work, as a problem for the sequencer."""

import heapq
import math

import numpy as np

from wcs.policies.cross_aisle.balancing import cheapest_target
from wcs.policies.cross_aisle.views import BlockView, Crossing
from wcs.policies.sequencer.next_job import next_job

SEEN = 8  # the oldest crossings
BUDGET = 2000
PATIENCE = 10.0  # cycles of waiting that double a tote's weight
MAKESPAN = 4.0  # for each tote: what an empty run costs those that are still to come


def sequenced_crossing(block: BlockView, at: str, crossings: list[Crossing]) -> Crossing:
    """The first of an order that seldom runs empty, and soon relieves full buffers."""
    if len(crossings) == 1:
        return crossings[0]
    crossings = heapq.nsmallest(SEEN, crossings, key=lambda each: each.source.totes[0].turn)
    cross_s, handling_s = block.cross_s, 2 * block.spec.cross_shuttle.handling
    starts, ends, jobs = [], [], []
    for source, targets in crossings:
        tote, start = source.totes[0], source.of.id
        end = cheapest_target(block, start, tote, targets).of.id
        waited = (block.site.now_s - tote.moved_s) / (PATIENCE * block.cross_cycle_s or 1.0)
        weight = 1.0 + source.is_full + max(waited, 0.0) ** 2
        starts.append(start)
        ends.append(end)
        jobs.append((cross_s[start][end] + handling_s, 0.0, math.inf, weight))
    setup = [[*(cross_s[end][start] for start in starts), 0.0] for end in (*ends, at)]
    return crossings[_first(setup, jobs)]


def _first(setup: list[list[float]], jobs: list[tuple[float, float, float, float]]) -> int:
    after = np.zeros(len(jobs), np.int64)
    return next_job(np.array(setup), np.array(jobs), after, MAKESPAN * len(jobs), 0.0, BUDGET)
