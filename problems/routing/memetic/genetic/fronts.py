"""Searching along a Pareto front, by giving a child a random objective of its own."""

import math

from problems.jit.decorators import inner
from problems.jit.rng import below, chance, gaussian, uniform
from problems.population import Rows
from problems.routing.memetic.encoding import load
from problems.routing.memetic.genetic.annealing import small_route
from problems.routing.memetic.model import COST, DELAY, ROUTES, UNSERVED, Model, uniform_only
from problems.routing.memetic.search_state import NONE, SearchState
from problems.routing.memetic.solution_edits import clear, remove_jobs

_DELAY_WEIGHTS = (1e-4, 1e2)
_NO_PARENT = 0.1
"""The chance of starting without a parent: a few customers may be best served from other depots."""


@uniform_only
def start_front_search(model: Model, search: SearchState, front: Rows) -> None:
    """Draw an objective, and load a solution of the front that is good for it."""
    if model.scalars.primary == UNSERVED:
        _draw_unserved_limit(model, search, front)
    else:
        _draw_fleet_limit(model, search, front)


@inner
def _draw_unserved_limit(model: Model, search: SearchState, front: Rows) -> None:
    """An epsilon-constraint on the unserved weight also finds the non-convex parts of the front."""
    scalars, rng = model.scalars, search.rng
    each = scalars.total_weight / scalars.jobs
    max_unserved = (below(rng, scalars.jobs + 1) + uniform(rng)) * each
    search.control[0].max_unserved = max_unserved
    if chance(rng, _NO_PARENT):
        clear(model, search)
        return
    wanted = max_unserved + gaussian(rng) * each * (2.0 if chance(rng, 0.7) else 15.0)
    parent, least = NONE, math.inf
    for row in range(len(front.genes)):
        gap = abs(front.objectives[row, UNSERVED] - wanted)
        if front.violation[row] < math.inf and gap < least:
            parent, least = row, gap
    load(model, search, front.genes[parent])


@inner
def _draw_fleet_limit(model: Model, search: SearchState, front: Rows) -> None:
    """Draw a weight for the delay, and a limit on the number of routes."""
    control, rng = search.control[0], search.rng
    low, high = _DELAY_WEIGHTS
    control.delay_weight = low * (high / low) ** uniform(rng)
    fewest, most = math.inf, 0.0
    for row in range(len(front.genes)):
        if front.violation[row] < math.inf:
            routes = front.objectives[row, ROUTES]
            fewest, most = min(fewest, routes), max(most, routes)
    # Small fleets are drawn more often, since their solutions differ most from each other.
    smallest = max(fewest // 2, 1.0)
    limit = min(int(smallest * ((most + 2) / smallest) ** uniform(rng)), len(search.routes))
    allowed = max(limit + chance(rng, 0.3), fewest)
    parent, least = NONE, math.inf
    for row in range(len(front.genes)):
        objectives = front.objectives[row]
        cost = objectives[COST] + control.delay_weight * objectives[DELAY]
        cost *= 1 + 0.05 * uniform(rng)
        if front.violation[row] < math.inf and objectives[ROUTES] <= allowed and cost < least:
            parent, least = row, cost
    load(model, search, front.genes[parent])
    while search.totals[0].routes > limit:
        remove_jobs(model, search, small_route(search), NONE)
    control.max_routes = limit
