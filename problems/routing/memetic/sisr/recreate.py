"""Greedy insertion with blinks: each pending job in turn goes to its cheapest position."""

import math

from problems.jit.decorators import inlined
from problems.jit.rng import chance
from problems.routing.memetic.insertion.request import best_insertion_request
from problems.routing.memetic.insertion.request_soft import best_insertion_request_soft, max_saving
from problems.routing.memetic.insertion.stop import (
    best_insertion_stop,
    best_insertion_supplies,
    moves_with_job,
)
from problems.routing.memetic.model import Model, has
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.route_edits import (
    begin_edit,
    can_start,
    depot_place,
    end_edit,
    free_slot,
    link,
    penalised_cost,
    set_depot,
)
from problems.routing.memetic.rules import SOFT_WINDOWS, SPLIT_SUPPLIES
from problems.routing.memetic.search_state import NONE, SearchState, at
from problems.routing.memetic.sisr.candidates import add_candidate, list_candidates, sort_pending
from problems.routing.memetic.sisr.unassigned import unassigned_penalty, unassigned_weight

_NEW_ROUTE = 0.02
"""The chance that a move's first job must start a route, which greedy insertion seldom does."""
_NEIGHBOURS = 8


@inlined
def recreate(
    model: Model,
    search: SearchState,
    settings: Settings,
    limit: float,
    left_out: float,
    prize: float,
) -> bool:
    """Return whether the cost with all penalties ends below `limit`. Stop early if it cannot.

    `left_out` is the summed weight of the unassigned jobs that are not pending. A job that
    `max_unserved` allows to stay out is served only if it costs less than `prize` times its weight.
    """
    control, soft = search.control[0], has(model, SOFT_WINDOWS)
    sort_pending(model, search)
    list_candidates(model, search, _NEIGHBOURS)
    alone = limit < math.inf and chance(search.rng, _NEW_ROUTE)
    missing = unassigned_penalty(model, search, left_out)
    for position in range(control.pending):
        job = search.pending[at(position)]
        if search.nodes[at(job)].slot != NONE:
            continue
        allowance = limit - penalised_cost(search) - missing
        allowance += 2 * max_saving(model) * (control.pending - position - 1)
        more = left_out + unassigned_weight(model, search, job)
        loss = math.inf if soft else unassigned_penalty(model, search, more) - missing
        bound, weight = min(allowance, loss), model.stops[at(job)].weight
        if loss == 0 and weight and search.totals[0].unserved > control.max_unserved:
            bound = min(allowance, prize * weight)
        # Blinks come in bursts, so that most jobs draw no numbers for them.
        blink = 0.5 if limit < math.inf and chance(search.rng, 2 * settings.blink) else 0.0
        if not _insert(model, search, job, bound, blink, alone):
            if loss >= allowance:
                return False
            left_out, missing = more, missing + loss
        alone = False
    return bool(penalised_cost(search) + missing < limit)


@inlined
def _insert(
    model: Model, search: SearchState, job: int, bound: float, blink: float, alone: bool
) -> bool:
    """Insert the job into a candidate route or a new one, if that costs less than `bound`."""
    scalars, control = model.scalars, search.control[0]
    chosen = home = first = second = NONE
    control.effort += 8 * (control.candidates + control.allowed_depots) + 70
    for option in range(
        control.candidates if alone else 0, control.candidates + control.allowed_depots
    ):
        if option < control.candidates:
            slot, fixed_cost = search.candidates[at(option)], 0.0
            depot = usual = search.routes[at(slot)].depot
        else:
            depot = search.allowed_depots[at(option - control.candidates)]
            fixed_cost = scalars.route_cost + control.route_weight
            fixed_cost += 0.0 if search.sites[at(depot)].routes else model.depots[at(depot)].cost
            way = model.costs_into[at(model.stops[at(job)].place), at(depot_place(model, depot))]
            least = fixed_cost + scalars.length_weight * way - max_saving(model)
            if least >= bound or not can_start(model, search, depot):
                continue
            slot = free_slot(search)
            usual = search.routes[at(slot)].depot
            set_depot(model, search, slot, depot)
        cost, one, other = _best_insertion(model, search, job, slot, bound - fixed_cost, blink)
        if one != NONE:
            bound, chosen, home, first, second = cost + fixed_cost, slot, depot, one, other
        if usual != depot:
            set_depot(model, search, slot, usual)
    if chosen == NONE:
        return False

    begin_edit(model, search, chosen)
    set_depot(model, search, chosen, home)
    stop, previous = job, first
    while True:
        if stop == job or second != NONE or moves_with_job(search, stop):
            link(model, search, stop, previous, chosen)
        stop, previous = model.stops[at(stop)].partner, job if second == NONE else second
        if stop == job:
            break
    end_edit(model, search, chosen)
    add_candidate(search, chosen)
    return True


@inlined
def _best_insertion(
    model: Model, search: SearchState, job: int, slot: int, bound: float, blink: float
) -> tuple[float, int, int]:
    if not model.scalars.rules:
        cost, previous = best_insertion_stop(model, search, job, slot, bound, blink)
    elif has(model, SPLIT_SUPPLIES):
        cost, previous = best_insertion_supplies(model, search, job, slot, bound, blink)
    elif not (has(model, SOFT_WINDOWS) or (model.scalars.has_shortcuts and _may_be_late(search))):
        return best_insertion_request(model, search, job, slot, bound, blink)
    else:
        return best_insertion_request_soft(model, search, job, slot, bound, blink)
    return cost, previous, NONE


@inlined
def _may_be_late(search: SearchState) -> bool:
    """Whether this move treats hard windows as soft ones, at the price of the penalty.

    If stops are shortcuts for each other, requests may be on time together but late one by one. So
    while requests are unassigned that the full fleet should serve, every other move may be late.
    """
    control = search.control[0]
    is_stuck = control.unassigned and control.max_routes == len(search.routes)
    return bool(search.totals[1].infeasible_routes or (is_stuck and control.move % 2))
