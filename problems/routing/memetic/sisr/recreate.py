"""Greedy insertion with blinks: each pending job in turn goes to its cheapest position."""

import math

from problems.jit.decorators import inlined
from problems.jit.rng import below, chance, shuffle
from problems.pareto import sort_by
from problems.routing.memetic.insertion.request import best_insertion_request
from problems.routing.memetic.insertion.request_soft import best_insertion_request_soft, max_saving
from problems.routing.memetic.insertion.stop import (
    best_insertion_stop,
    best_insertion_supplies,
    moves_with_job,
)
from problems.routing.memetic.model import COMPARTMENTS, HARD_WINDOWS, LOADS, SOFT_WINDOWS, Model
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
from problems.routing.memetic.search_state import NONE, SearchState, at
from problems.routing.memetic.sisr.unassigned import unassigned_penalty, unassigned_weight

_NEW_ROUTE = 0.02
"""The chance that a move's first job must start a route, which greedy insertion seldom does."""
_NEIGHBOURS = 8
_ALL_ROUTES = 3
"""Divided by the number of routes, this is the chance that a move considers all routes."""
_MOST_SORTED = 2000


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
    control, soft = search.control[0], model.scalars.rules == SOFT_WINDOWS
    _sort_pending(model, search)
    _list_candidates(model, search)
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
def _sort_pending(model: Model, search: SearchState) -> None:
    """Order the jobs at random, by load, by distance from the depot or by time window.

    On entry, a job's sort key holds the place of the depot that served it.
    """
    jobs = search.pending[: search.control[0].pending]
    shuffle(search.rng, jobs)
    rule = below(search.rng, 17 if model.scalars.rules >= HARD_WINDOWS else 11)
    if rule < 4 or len(jobs) > _MOST_SORTED:
        return
    for job in jobs:
        stop = model.stops[at(job)]
        if rule < 8:
            key = -stop.load
        elif rule < 11:
            way = model.costs_into[at(stop.place), at(search.sort_keys[at(job)])]
            key = -way if rule < 10 else way
        elif rule < 13:
            key = stop.latest - stop.earliest
        else:
            key = stop.earliest if rule < 15 else -model.stops[at(stop.partner)].latest
        search.sort_keys[at(job)] = key
    sort_by(search.sort_keys, jobs)


@inlined
def _list_candidates(model: Model, search: SearchState) -> None:
    """Usually these are the ruined routes and the routes of the pending jobs' nearest stops."""
    control, totals = search.control[0], search.totals[0]
    control.candidates = 0
    for slot in search.touched[: control.touched]:
        _add_candidate(search, slot)
    if not control.touched or chance(search.rng, _ALL_ROUTES / max(totals.routes, 1)):
        for slot in range(totals.slots):
            _add_candidate(search, slot)
        return
    for job in search.pending[: control.pending]:
        for other in model.neighbours[at(model.stops[at(job)].place), :_NEIGHBOURS]:
            if search.nodes[other].slot != NONE:
                _add_candidate(search, search.nodes[other].slot)
    control.effort += 3 * _NEIGHBOURS * control.pending


@inlined
def _add_candidate(search: SearchState, slot: int) -> None:
    control, route = search.control[0], search.routes[at(slot)]
    if route.listed != control.move and route.size:
        route.listed = control.move
        search.candidates[at(control.candidates)] = slot
        control.candidates += 1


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
    _add_candidate(search, chosen)
    return True


@inlined
def _best_insertion(
    model: Model, search: SearchState, job: int, slot: int, bound: float, blink: float
) -> tuple[float, int, int]:
    rules = model.scalars.rules
    if rules == LOADS:
        cost, previous = best_insertion_stop(model, search, job, slot, bound, blink)
    elif rules == COMPARTMENTS:
        cost, previous = best_insertion_supplies(model, search, job, slot, bound, blink)
    elif rules == HARD_WINDOWS and not (model.scalars.has_shortcuts and _may_be_late(search)):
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
