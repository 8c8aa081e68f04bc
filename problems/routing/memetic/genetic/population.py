"""An island's plans: who breeds, and who makes way for a child."""

import math
from typing import NamedTuple

import numpy as np

from problems.jit.decorators import inlined, inner
from problems.jit.rng import below
from problems.pareto import copy_row, remember
from problems.population import Array, Rows
from problems.routing.memetic.encoding import row_length
from problems.routing.memetic.model import COST, DELAY, ROUTES, UNSERVED, Model
from problems.routing.memetic.search_state import NONE

CHILD, CHAMPION = -2, -1
"""The rows after the members: the best state of the child in work, and the best plan ever."""

_FRONT = 256
_DIVERSITY_WEIGHT = 0.5


class Pool(NamedTuple):
    rows: Rows
    front: Rows
    """The archive of `problems.pareto`; empty where one plan is sought."""
    neighbours: Array
    """For each row and stop, the places before and after it."""
    gaps: Array
    """Between rows: the share of stops with other neighbours."""
    depot_sets: Array
    """A hash of each row's open depots."""
    order: Array
    """Working space."""


def new_pool(model: Model, size: int) -> Pool:
    def rows(count: int) -> Rows:
        genes = np.zeros((count, row_length(model)))
        return Rows(genes, np.zeros((count, 4)), np.full(count, math.inf))

    return Pool(
        rows=rows(size + 2),
        front=rows(_FRONT + 1 if model.terms.lead in (DELAY, UNSERVED) else 0),
        neighbours=np.zeros((size + 1, len(model.stops), 2), np.int32),
        gaps=np.zeros((size + 1, size + 1)),
        depot_sets=np.zeros(size + 1, np.int64),
        order=np.zeros(size + 1, np.int64),
    )


@inlined
def standing(model: Model, rows: Rows, row: int) -> tuple[float, float, float]:
    """Lower is better."""
    terms, figures = model.terms, rows.objectives[row]
    lead = figures[terms.lead]
    if terms.per_served:
        served = terms.total_weight - figures[UNSERVED]
        lead = figures[COST] / served if served > 0 else math.inf
    return rows.violation[row], lead, figures[COST]


@inner
def publish(model: Model, pool: Pool, row: int) -> None:
    """Let a row stand as the champion, and for the front."""
    champion = len(pool.rows.genes) + CHAMPION
    if standing(model, pool.rows, row) < standing(model, pool.rows, champion):
        copy_row(pool.rows, row, pool.rows, champion)
    if len(pool.front.genes):
        remember(pool.front, pool.rows, row)


@inner
def describe(model: Model, pool: Pool, row: int) -> None:
    """Bring a row's neighbours, gaps and depot set up to date."""
    stops, genes, own = len(model.stops), pool.rows.genes[row], pool.neighbours[row]
    depots, home, after = 0, NONE, NONE
    for position in range(stops - 1, -1, -1):
        stop, end = int(genes[position]), int(genes[stops + position])
        if end:  # The numbers of depots that move mean nothing.
            home = after = -2 if len(model.points) else -1 - end
            depots |= 1 << (end % 63)
        first = position == 0 or genes[stops + position - 1] or home == NONE
        own[stop, 0] = home if first else model.stops[int(genes[position - 1])].place
        own[stop, 1] = after
        after = NONE if home == NONE else model.stops[stop].place
    pool.depot_sets[row] = depots
    for other in range(len(pool.gaps)):
        differing = 0
        for stop in range(stops):
            differing += differs(pool, row, other, stop)
        pool.gaps[row, other] = pool.gaps[other, row] = differing / max(stops, 1)


@inlined
def differs(pool: Pool, row: int, other: int, stop: int) -> bool:
    one, two = pool.neighbours[row, stop], pool.neighbours[other, stop]
    return bool(min(one[0], one[1]) != min(two[0], two[1]) or one[0] + one[1] != two[0] + two[1])


class Crowd(NamedTuple):
    """How many plans breed, and how unlike each other they must be."""

    breeders: int
    least_gap: float
    most_per_depot_set: int


@inner
def rank(model: Model, pool: Pool, crowd: Crowd, rows: int) -> int:
    """Order the first rows, best first but with near copies last. Return how many are not such."""
    order = pool.order
    for row in range(rows):
        place, own = row, standing(model, pool.rows, row)
        while place and standing(model, pool.rows, order[place - 1]) > own:
            order[place], place = order[place - 1], place - 1
        order[place] = row
    distinct = 0
    for place in range(rows):
        row, alike, is_copy = order[place], 0, False
        for better in order[:distinct]:
            if pool.depot_sets[better] == pool.depot_sets[row]:
                alike += 1
                is_copy |= pool.gaps[row, better] <= crowd.least_gap
        if not is_copy and alike < crowd.most_per_depot_set:
            order[place], order[distinct] = order[distinct], row
            distinct += 1
    return distinct


@inner
def choose_parents(model: Model, pool: Pool, crowd: Crowd, rng: Array) -> tuple[int, int]:
    """By binary tournaments among the breeders. Where routes count, the first has the fewest."""
    order, rows = pool.order, pool.rows
    count = eligible = min(crowd.breeders, rank(model, pool, crowd, len(order) - 1))
    if model.terms.lead == ROUTES:
        while rows.objectives[order[eligible - 1], ROUTES] > rows.objectives[order[0], ROUTES]:
            eligible -= 1
    first = min(below(rng, eligible), below(rng, eligible))
    second = below(rng, max(count - 1, 1))
    return order[first], order[second + (second >= first)]


@inner
def admit(model: Model, pool: Pool, crowd: Crowd, is_founder: bool) -> None:
    """The child takes the place of the loser, unless that is the child itself."""
    order, child = pool.order, len(pool.order) - 1
    describe(model, pool, child)
    distinct = rank(model, pool, crowd, len(order))
    rivals, loser = order[: min(distinct, crowd.breeders + 1)], order[-1]
    crowded_out = False
    for row in order[distinct:]:
        if row == child or pool.gaps[row, child] <= crowd.least_gap:
            loser, crowded_out = row, True
            if row == child:
                break
    if not (crowded_out or is_founder) and len(rivals) > crowd.breeders:
        for row in rivals:
            if row == child:
                loser = _least_fit(pool, rivals)
    if loser != child:
        copy_row(pool.rows, child, pool.rows, loser)
        describe(model, pool, loser)


@inner
def _least_fit(pool: Pool, rivals: Array) -> int:
    """By the biased fitness of Vidal (2022): the rank in cost, plus part of that in diversity."""
    loser, worst = rivals[-1], -1.0
    for place in range(1, len(rivals)):
        own, more_diverse = _diversity(pool, rivals, rivals[place]), 0
        for other in rivals:
            more_diverse += _diversity(pool, rivals, other) > own
        if place + _DIVERSITY_WEIGHT * more_diverse >= worst:
            loser, worst = rivals[place], place + _DIVERSITY_WEIGHT * more_diverse
    return int(loser)


@inner
def _diversity(pool: Pool, rivals: Array, row: int) -> float:
    """The gaps to the two nearest rivals."""
    nearest = second = 1.0
    for other in rivals:
        if other != row:
            gap = pool.gaps[row, other]
            nearest, second = min(nearest, gap), min(second, max(nearest, gap))
    return nearest + second
