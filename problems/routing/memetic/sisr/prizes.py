"""Optional jobs. One alone seldom pays for its detour, so a move takes in a whole group."""

import math

from problems.jit.decorators import inlined, inner
from problems.jit.rng import below, chance, uniform
from problems.routing.memetic.insertion.offers import priced
from problems.routing.memetic.model import Model, neighbour
from problems.routing.memetic.route_edits import depot_place
from problems.routing.memetic.search_state import NONE, SearchState, at
from problems.routing.memetic.solution_edits import remove_string

BONUS = 0.7
"""Times the temperature, this adds to each stop's prize. Hot routes are longer than they will end
up, and would be dropped too early. A dropped route is hard to build again."""

_GROUP, _LARGE_GROUP = 7, 24
_GREEDY = 0.5
"""The chance that a move inserts jobs for more than their prizes, so that others may follow."""


@inlined
def prize_of(model: Model, search: SearchState, job: int) -> float:
    stops = 1 + (model.stops[at(job)].partner != job)
    return float(model.visits[at(job)].prize + stops * search.control[0].bonus)


@inner
def take_in(model: Model, search: SearchState, seed: int) -> float:
    """Make optional jobs near the seed pending, or all of them if it is NONE.

    Return how many times its prize a job may cost in this move.
    """
    control, rng, first = search.control[0], search.rng, search.control[0].pending
    count = len(model.stops) if seed == NONE else model.neighbours.shape[1]
    wanted = below(rng, _LARGE_GROUP if chance(rng, 0.1) else _GROUP)
    skipped = 0.0 if seed == NONE or chance(rng, 0.5) else 0.6 * uniform(rng)
    for rank in range(count):
        if seed != NONE and control.pending - first >= wanted:
            break
        job = rank if seed == NONE else neighbour(model, seed, rank)
        is_optional = model.stops[at(job)].is_job and not model.stops[at(job)].weight
        is_out = search.nodes[at(job)].slot == NONE
        if is_optional and is_out and not (skipped and chance(rng, skipped)):
            search.pending[at(control.pending)], control.pending = job, control.pending + 1
            search.sort_keys[at(job)] = depot_place(model, 0)
        control.effort += 3
    if seed == NONE:
        return 1.0 if search.totals[0].routes else math.inf
    return 1 / uniform(rng) ** 2 if chance(rng, _GREEDY) else 1.0


@inner
def drop_unprofitable(model: Model, search: SearchState) -> None:
    """Remove the move's single stops whose detours cost more than their prizes."""
    nodes, control = search.nodes, search.control[0]
    count = control.pending
    for job in search.pending[:count]:
        node, stop = nodes[at(job)], model.stops[at(job)]
        if node.slot == NONE or stop.weight or stop.partner != job:
            continue
        route, before, after = search.routes[at(node.slot)], nodes[node.previous], nodes[node.next]
        depot = model.depots[at(route.depot)]
        direct = model.layers[at(depot.cost_layer), at(before.place), at(after.place)]
        saving = route.cost if route.size == 1 else priced(depot, before.leg + node.leg - direct, 0)
        is_needed = route.linehauls == 1 and route.size > 1 and not model.visits[job].is_backhaul
        if saving > prize_of(model, search, job) and not is_needed:
            remove_string(model, search, job, 1)
            control.pending = count
    control.effort += 10 * count
