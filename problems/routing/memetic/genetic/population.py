"""An island's population: parent selection, and which solution a child replaces."""

import math
from typing import NamedTuple

import numpy as np

from problems.jit.decorators import inlined, inner
from problems.jit.rng import below, chance
from problems.pareto import copy_row, remember
from problems.population import Array, Rows
from problems.routing.memetic.encoding import row_length
from problems.routing.memetic.model import COST, DELAY, ROUTES, UNSERVED, Model
from problems.routing.memetic.search_state import NONE

CHILD, BEST = -2, -1
"""The two rows after the members: the current child's best solution, and the best of all."""

_FRONT = 256
_DIVERSITY_WEIGHT = 0.5
_ANY_DONOR = 0.5
"""The chance that the second parent is any member, even a near copy of the first."""


class SolutionPool(NamedTuple):
    rows: Rows
    front: Rows
    """The archive of `problems.pareto`. It is empty for a problem with one objective."""
    neighbours: Array
    """For each row and stop, the places before and after it."""
    distances: Array
    """The broken pairs distance between rows: the share of stops whose neighbours differ."""
    depot_sets: Array
    """A hash of each row's open depots."""
    order: Array
    """Scratch space."""


def new_pool(model: Model, size: int) -> SolutionPool:
    def rows(count: int) -> Rows:
        genes = np.zeros((count, row_length(model)))
        return Rows(genes, np.zeros((count, 4)), np.full(count, math.inf))

    return SolutionPool(
        rows=rows(size + 2),
        front=rows(_FRONT + 1 if model.scalars.primary in (DELAY, UNSERVED) else 0),
        neighbours=np.zeros((size + 1, len(model.stops), 2), np.int32),
        distances=np.zeros((size + 1, size + 1)),
        depot_sets=np.zeros(size + 1, np.int64),
        order=np.zeros(size + 1, np.int64),
    )


@inlined
def ranking_key(model: Model, rows: Rows, row: int) -> tuple[float, float, float]:
    """Lower is better."""
    scalars, objectives = model.scalars, rows.objectives[row]
    primary = objectives[scalars.primary]
    if scalars.per_served:
        served = scalars.total_weight - objectives[UNSERVED]
        primary = objectives[COST] / served if served > 0 else math.inf
    return rows.violation[row], primary, objectives[COST]


@inner
def update_archive(model: Model, pool: SolutionPool, row: int) -> None:
    """Keep the row as the best solution if it is better, and add it to the front if it belongs."""
    best = len(pool.rows.genes) + BEST
    if ranking_key(model, pool.rows, row) < ranking_key(model, pool.rows, best):
        copy_row(pool.rows, row, pool.rows, best)
    if len(pool.front.genes):
        remember(pool.front, pool.rows, row)


@inner
def update_distances(model: Model, pool: SolutionPool, row: int) -> None:
    """Update a row's neighbours, its distances to the other rows, and its set of depots."""
    stops, genes, own = len(model.stops), pool.rows.genes[row], pool.neighbours[row]
    depots, home, after = 0, NONE, NONE
    for position in range(stops - 1, -1, -1):
        stop, end = int(genes[position]), int(genes[stops + position])
        if end:  # The numbers of movable depots are arbitrary.
            home = after = -2 if len(model.points) else -1 - end
            depots |= 1 << (end % 63)
        first = position == 0 or genes[stops + position - 1] or home == NONE
        own[stop, 0] = home if first else model.stops[int(genes[position - 1])].place
        own[stop, 1] = after
        after = NONE if home == NONE else model.stops[stop].place
    pool.depot_sets[row] = depots
    for other in range(len(pool.distances)):
        differing = 0
        for stop in range(stops):
            differing += differs(pool, row, other, stop)
        pool.distances[row, other] = pool.distances[other, row] = differing / max(stops, 1)


@inlined
def differs(pool: SolutionPool, row: int, other: int, stop: int) -> bool:
    one, two = pool.neighbours[row, stop], pool.neighbours[other, stop]
    return bool(min(one[0], one[1]) != min(two[0], two[1]) or one[0] + one[1] != two[0] + two[1])


class SelectionLimits(NamedTuple):
    """How many solutions may be parents, and how different they must be."""

    parents: int
    min_distance: float
    most_per_depot_set: int


@inner
def rank(model: Model, pool: SolutionPool, limits: SelectionLimits, rows: int) -> int:
    """Order the first rows, best first, with near copies last. Return how many are distinct."""
    order = pool.order
    for row in range(rows):
        place, own = row, ranking_key(model, pool.rows, row)
        while place and ranking_key(model, pool.rows, order[place - 1]) > own:
            order[place], place = order[place - 1], place - 1
        order[place] = row
    distinct = 0
    for place in range(rows):
        row, alike, is_copy = order[place], 0, False
        for better in order[:distinct]:
            if pool.depot_sets[better] == pool.depot_sets[row]:
                alike += 1
                is_copy |= pool.distances[row, better] <= limits.min_distance
        if not is_copy and alike < limits.most_per_depot_set:
            order[place], order[distinct] = order[distinct], row
            distinct += 1
    return distinct


@inner
def choose_parents(
    model: Model, pool: SolutionPool, limits: SelectionLimits, rng: Array
) -> tuple[int, int]:
    """Use binary tournaments. If the fleet is minimised, the first parent has the fewest routes."""
    order, rows = pool.order, pool.rows
    count = eligible = min(limits.parents, rank(model, pool, limits, len(order) - 1))
    if model.scalars.primary == ROUTES:
        while rows.objectives[order[eligible - 1], ROUTES] > rows.objectives[order[0], ROUTES]:
            eligible -= 1
    first = min(below(rng, eligible), below(rng, eligible))
    if chance(rng, _ANY_DONOR):
        count = len(order) - 1
    second = below(rng, max(count - 1, 1))
    return order[first], order[second + (second >= first)]


@inner
def select_survivors(
    model: Model, pool: SolutionPool, limits: SelectionLimits, is_multi_start: bool
) -> None:
    """Replace the least fit solution by the child, unless the child is the least fit."""
    order, child = pool.order, len(pool.order) - 1
    update_distances(model, pool, child)
    distinct = rank(model, pool, limits, len(order))
    candidates, replaced = order[: min(distinct, limits.parents + 1)], order[-1]
    has_copy = False
    for row in order[distinct:]:
        if row == child or pool.distances[row, child] <= limits.min_distance:
            replaced, has_copy = row, True
            if row == child:
                break
    if not (has_copy or is_multi_start) and len(candidates) > limits.parents:
        for row in candidates:
            if row == child:
                replaced = _least_fit(pool, candidates)
    if replaced != child:
        copy_row(pool.rows, child, pool.rows, replaced)
        update_distances(model, pool, replaced)


@inner
def _least_fit(pool: SolutionPool, candidates: Array) -> int:
    """By the biased fitness of Vidal (2022): the rank in cost, plus part of that in diversity."""
    replaced, worst = candidates[-1], -1.0
    for place in range(1, len(candidates)):
        own, more_diverse = _diversity(pool, candidates, candidates[place]), 0
        for other in candidates:
            more_diverse += _diversity(pool, candidates, other) > own
        if place + _DIVERSITY_WEIGHT * more_diverse >= worst:
            replaced, worst = candidates[place], place + _DIVERSITY_WEIGHT * more_diverse
    return int(replaced)


@inner
def _diversity(pool: SolutionPool, candidates: Array, row: int) -> float:
    """The sum of the distances to the two nearest candidates."""
    nearest = second = 1.0
    for other in candidates:
        if other != row:
            distance = pool.distances[row, other]
            nearest, second = min(nearest, distance), min(second, max(nearest, distance))
    return nearest + second
