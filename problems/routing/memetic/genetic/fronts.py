"""Spreading the search along a trade-off: each scout gets an aim of its own."""

import math

from problems.jit.decorators import inner
from problems.jit.rng import below, chance, gaussian, uniform
from problems.population import Rows
from problems.routing.memetic.encoding import load
from problems.routing.memetic.genetic.annealing import small_route
from problems.routing.memetic.model import COST, DELAY, ROUTES, UNSERVED, Model
from problems.routing.memetic.search_state import NONE, Work
from problems.routing.memetic.solution_edits import clear, drop

_DELAY_PRICES = (1e-4, 1e2)
_AFRESH = 0.1
"""The chance that a scout has no parent, since few customers may be best served from elsewhere."""


@inner
def aim_along_front(model: Model, work: Work, front: Rows) -> None:
    """Set an aim, and load a plan of the front that is close to it."""
    if model.terms.lead == UNSERVED:
        _aim_at_quota(model, work, front)
    else:
        _aim_at_fleet(model, work, front)


@inner
def _aim_at_quota(model: Model, work: Work, front: Rows) -> None:
    """A limit on the unserved reaches the hollows of a front, which no price does."""
    terms, rng = model.terms, work.rng
    each = terms.total_weight / terms.jobs
    quota = (below(rng, terms.jobs + 1) + uniform(rng)) * each
    work.state[0].quota = quota
    if chance(rng, _AFRESH):
        clear(model, work)
        return
    wanted = quota + gaussian(rng) * each * (2.0 if chance(rng, 0.7) else 15.0)
    parent, least = NONE, math.inf
    for row in range(len(front.genes)):
        gap = abs(front.objectives[row, UNSERVED] - wanted)
        if front.violation[row] < math.inf and gap < least:
            parent, least = row, gap
    load(model, work, front.genes[parent])


@inner
def _aim_at_fleet(model: Model, work: Work, front: Rows) -> None:
    """A price of delay, and a limit on the routes."""
    state, rng = work.state[0], work.rng
    low, high = _DELAY_PRICES
    state.delay_price = low * (high / low) ** uniform(rng)
    fewest, most = math.inf, 0.0
    for row in range(len(front.genes)):
        if front.violation[row] < math.inf:
            routes = front.objectives[row, ROUTES]
            fewest, most = min(fewest, routes), max(most, routes)
    # Small fleets come up more often, since their plans differ most from each other.
    smallest = max(fewest // 2, 1.0)
    limit = min(int(smallest * ((most + 2) / smallest) ** uniform(rng)), len(work.routes))
    allowed = max(limit + chance(rng, 0.3), fewest)
    parent, least = NONE, math.inf
    for row in range(len(front.genes)):
        figures = front.objectives[row]
        cost = (figures[COST] + state.delay_price * figures[DELAY]) * (1 + 0.05 * uniform(rng))
        if front.violation[row] < math.inf and figures[ROUTES] <= allowed and cost < least:
            parent, least = row, cost
    load(model, work, front.genes[parent])
    while work.totals[0].routes > limit:
        drop(model, work, small_route(work), NONE)
    state.most_routes = limit
