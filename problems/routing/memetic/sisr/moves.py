"""One move of ruin and recreate, accepted or taken back as in simulated annealing."""

import math

from problems.jit.decorators import inner
from problems.jit.rng import below, chance, uniform
from problems.routing.memetic.depots.reassignment import anchor, best_depot
from problems.routing.memetic.model import LOADS, Model
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.route_edits import begin_move, energy, take_back
from problems.routing.memetic.search_state import NONE, Work, at
from problems.routing.memetic.sisr.recreate import recreate
from problems.routing.memetic.sisr.ruin import ruin
from problems.routing.memetic.sisr.unassigned import absence_cost, count_misses, list_absent, recall

_NEAR_ABSENT, _NEAR_SORE = 0.3, 0.2
"""Chances that a move is made where a job is missing or a limit is broken, not in the focus."""
_NEW_ANCHOR = 0.05
"""The chance that a move begins by hanging a route on its best depot, or on the best other."""


@inner
def move(model: Model, work: Work, settings: Settings, temperature: float) -> None:
    """At an infinite temperature it cuts nothing, and places whatever is absent."""
    state, totals, rng = work.state[0], work.totals[0], work.rng
    building = temperature == math.inf
    begin_move(work)
    state.effort += 150
    state.whole = False
    left_out = count_misses(model, work)
    limit, seed, prize = math.inf, NONE, math.inf
    if not building:
        # The threshold comes first, so that a rebuild can stop as soon as it has passed it.
        limit = energy(work) + absence_cost(model, work, left_out)
        limit -= temperature * math.log(1 - uniform(rng))
        seed = work.focus[at(below(rng, state.focus))]
        if state.absent and totals.unserved > state.quota and chance(rng, _NEAR_ABSENT):
            seed = work.absent[below(rng, state.absent)]
            seed = model.stops[seed].mate if chance(rng, 0.5) else seed
        elif totals.broken_routes + totals.broken_depots and chance(rng, _NEAR_SORE):
            seed = state.sore
        if state.quota and totals.served:
            prize = 2 * uniform(rng) * totals.cost / totals.served
            prize *= model.terms.jobs / model.terms.total_weight
    if state.absent:
        left_out -= recall(model, work, seed, building)
    if not building:
        slot = work.nodes[at(seed)].slot
        has_choice = model.terms.rules == LOADS and len(model.depots) > 1
        if has_choice and slot != NONE and chance(rng, _NEW_ANCHOR):
            home = work.routes[slot].depot
            depot = best_depot(model, work, slot, home if chance(rng, 0.5) else NONE)
            if depot != NONE:
                anchor(model, work, slot, depot)
        ruin(model, work, settings, seed)
    if recreate(model, work, settings, limit, left_out, prize) or building:
        list_absent(model, work)
    else:
        take_back(model, work)
