"""Putting the pending jobs back, one at a time, each in its cheapest place."""

import math

from problems.jit.decorators import inlined
from problems.jit.rng import below, chance, shuffle
from problems.pareto import sort_by
from problems.routing.memetic.insertion.request import offer_on_time
from problems.routing.memetic.insertion.request_soft import offer_late, rebate
from problems.routing.memetic.insertion.stop import offer_stop, offer_supplies, travels_along
from problems.routing.memetic.model import COMPARTMENTS, HARD_WINDOWS, LOADS, SOFT_WINDOWS, Model
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.route_edits import (
    book,
    can_start,
    depot_place,
    energy,
    free_slot,
    link,
    set_depot,
    unbook,
)
from problems.routing.memetic.search_state import NONE, Work, at
from problems.routing.memetic.sisr.unassigned import absence_cost, burden

_NEW_ROUTE = 0.02
"""The chance that a move's first job must start a route, which greed would seldom do."""
_NEIGHBOURS = 8
_ALL_ROUTES = 3
"""Over the number of routes: the chance that a move considers them all."""
_MOST_SORTED = 2000


@inlined
def recreate(
    model: Model, work: Work, settings: Settings, limit: float, left_out: float, prize: float
) -> bool:
    """Whether the energy, with the cost of the absent, ends below `limit`. It gives up early.

    `left_out` is the burden of the absent jobs that are not pending. A job that the quota can spare
    is served only for less than `prize` times its weight.
    """
    state, soft = work.state[0], model.terms.rules == SOFT_WINDOWS
    _sort_pending(model, work)
    _list_candidates(model, work)
    alone = limit < math.inf and chance(work.rng, _NEW_ROUTE)
    missing = absence_cost(model, work, left_out)
    for position in range(state.pending):
        job = work.pending[at(position)]
        if work.nodes[at(job)].slot != NONE:
            continue
        allowance = limit - energy(work) - missing
        allowance += 2 * rebate(model) * (state.pending - position - 1)
        more = left_out + burden(model, work, job)
        loss = math.inf if soft else absence_cost(model, work, more) - missing
        bound, weight = min(allowance, loss), model.stops[at(job)].weight
        if loss == 0 and weight and work.totals[0].unserved > state.quota:
            bound = min(allowance, prize * weight)
        # Blinks come in bursts, so that most jobs draw no numbers for them.
        blink = 0.5 if limit < math.inf and chance(work.rng, 2 * settings.blink) else 0.0
        if not _insert(model, work, job, bound, blink, alone):
            if loss >= allowance:
                return False
            left_out, missing = more, missing + loss
        alone = False
    return bool(energy(work) + missing < limit)


@inlined
def _sort_pending(model: Model, work: Work) -> None:
    """At random, or by load, by distance from the depot or by window.

    A job's key comes in as the place of the depot that served it.
    """
    jobs = work.pending[: work.state[0].pending]
    shuffle(work.rng, jobs)
    rule = below(work.rng, 17 if model.terms.rules >= HARD_WINDOWS else 11)
    if rule < 4 or len(jobs) > _MOST_SORTED:
        return
    for job in jobs:
        stop = model.stops[at(job)]
        if rule < 8:
            key = -stop.load
        elif rule < 11:
            way = model.costs_into[at(stop.place), at(work.keys[at(job)])]
            key = -way if rule < 10 else way
        elif rule < 13:
            key = stop.latest - stop.earliest
        else:
            key = stop.earliest if rule < 15 else -model.stops[at(stop.mate)].latest
        work.keys[at(job)] = key
    sort_by(work.keys, jobs)


@inlined
def _list_candidates(model: Model, work: Work) -> None:
    """As a rule, the routes that were cut and those of the pending jobs' nearest stops."""
    state, totals = work.state[0], work.totals[0]
    state.candidates = 0
    for slot in work.touched[: state.touched]:
        _list(work, slot)
    if not state.touched or chance(work.rng, _ALL_ROUTES / max(totals.routes, 1)):
        for slot in range(totals.slots):
            _list(work, slot)
        return
    for job in work.pending[: state.pending]:
        for other in model.near[at(model.stops[at(job)].place), :_NEIGHBOURS]:
            if work.nodes[other].slot != NONE:
                _list(work, work.nodes[other].slot)
    state.effort += 3 * _NEIGHBOURS * state.pending


@inlined
def _list(work: Work, slot: int) -> None:
    state, route = work.state[0], work.routes[at(slot)]
    if route.listed != state.move and route.size:
        route.listed = state.move
        work.candidates[at(state.candidates)] = slot
        state.candidates += 1


@inlined
def _insert(model: Model, work: Work, job: int, bound: float, blink: float, alone: bool) -> bool:
    """Into a candidate or a new route, if that costs less than `bound`."""
    terms, state = model.terms, work.state[0]
    chosen = home = first = second = NONE
    state.effort += 8 * (state.candidates + state.bases) + 70
    for option in range(state.candidates if alone else 0, state.candidates + state.bases):
        if option < state.candidates:
            slot, fee = work.candidates[at(option)], 0.0
            depot = usual = work.routes[at(slot)].depot
        else:
            depot = work.bases[at(option - state.candidates)]
            fee = terms.route_cost + state.route_price
            fee += 0.0 if work.sites[at(depot)].routes else model.depots[at(depot)].cost
            way = model.costs_into[at(model.stops[at(job)].place), at(depot_place(model, depot))]
            least = fee + terms.length_weight * way - rebate(model)
            if least >= bound or not can_start(model, work, depot):
                continue
            slot = free_slot(work)
            usual = work.routes[at(slot)].depot
            set_depot(model, work, slot, depot)
        price, one, other = _offer(model, work, job, slot, bound - fee, blink)
        if one != NONE:
            bound, chosen, home, first, second = price + fee, slot, depot, one, other
        if usual != depot:
            set_depot(model, work, slot, usual)
    if chosen == NONE:
        return False

    unbook(model, work, chosen)
    set_depot(model, work, chosen, home)
    stop, previous = job, first
    while True:
        if stop == job or second != NONE or travels_along(work, stop):
            link(model, work, stop, previous, chosen)
        stop, previous = model.stops[at(stop)].mate, job if second == NONE else second
        if stop == job:
            break
    book(model, work, chosen)
    _list(work, chosen)
    return True


@inlined
def _offer(
    model: Model, work: Work, job: int, slot: int, bound: float, blink: float
) -> tuple[float, int, int]:
    rules = model.terms.rules
    if rules == LOADS:
        price, previous = offer_stop(model, work, job, slot, bound, blink)
    elif rules == COMPARTMENTS:
        price, previous = offer_supplies(model, work, job, slot, bound, blink)
    elif rules == HARD_WINDOWS:
        return offer_on_time(model, work, job, slot, bound, blink)
    else:
        return offer_late(model, work, job, slot, bound, blink)
    return price, previous, NONE
