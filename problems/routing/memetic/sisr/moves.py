"""One move of ruin and recreate, which simulated annealing accepts or undoes."""

import math

from problems.jit.decorators import inlined
from problems.jit.rng import chance, uniform
from problems.routing.memetic.depots.reassignment import best_depot, reassign_depot
from problems.routing.memetic.model import Model, has, uniform_only
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.route_edits import begin_move, penalised_cost, undo
from problems.routing.memetic.rules import VEHICLE_TYPES
from problems.routing.memetic.search_state import NONE, SearchState, at
from problems.routing.memetic.sisr.general_moves import general_move
from problems.routing.memetic.sisr.recreate import recreate
from problems.routing.memetic.sisr.ruin import ruin
from problems.routing.memetic.sisr.unassigned import (
    choose_seed,
    count_absences,
    list_unassigned,
    retry_unassigned,
    unassigned_penalty,
)

_REASSIGN_DEPOT = 0.05
"""The chance that a move first reassigns a route to its best depot, or to the best other one."""


@inlined
def move(model: Model, search: SearchState, settings: Settings, temperature: float) -> None:
    """At an infinite temperature it only inserts all unassigned jobs."""
    if has(model, VEHICLE_TYPES):
        general_move(model, search, settings, temperature)
    else:
        _uniform_move(model, search, settings, temperature)


@uniform_only
def _uniform_move(
    model: Model, search: SearchState, settings: Settings, temperature: float
) -> None:
    control, totals, rng = search.control[0], search.totals[0], search.rng
    building = temperature == math.inf
    begin_move(search)
    control.effort += 150
    control.whole_customers = False
    left_out = count_absences(model, search)
    limit, seed, prize = math.inf, NONE, math.inf
    if not building:
        # Draw the threshold first, so that recreate can stop as soon as it is exceeded.
        limit = penalised_cost(search) + unassigned_penalty(model, search, left_out)
        limit -= temperature * math.log(1 - uniform(rng))
        seed = choose_seed(model, search)
        if control.max_unserved and totals.served:
            prize = 2 * uniform(rng) * totals.cost / totals.served
            prize *= model.scalars.jobs / model.scalars.total_weight
    if control.unassigned:
        left_out -= retry_unassigned(model, search, seed, building)
    if not building:
        slot = search.nodes[at(seed)].slot
        has_choice = not model.scalars.rules and len(model.depots) > 1
        if has_choice and slot != NONE and chance(rng, _REASSIGN_DEPOT):
            home = search.routes[slot].depot
            depot = best_depot(model, search, slot, home if chance(rng, 0.5) else NONE)
            if depot != NONE and not model.depots[home].is_segment:
                reassign_depot(model, search, slot, depot)
        ruin(model, search, settings, seed)
    if recreate(model, search, settings, limit, left_out, prize) or building:
        list_unassigned(model, search)
    else:
        undo(model, search)
