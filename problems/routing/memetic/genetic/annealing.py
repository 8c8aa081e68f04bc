"""Improving the child in work, a batch of moves at a time."""

import math
from typing import Any

from problems.jit.decorators import inlined, inner
from problems.jit.rng import below, chance
from problems.population import Rows
from problems.routing.memetic.depots.weiszfeld import centre_depot
from problems.routing.memetic.encoding import load, save
from problems.routing.memetic.evaluation import LEAST_EXCESS
from problems.routing.memetic.genetic.population import CHILD
from problems.routing.memetic.model import SOFT_WINDOWS, Model
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.search_state import NONE, Work
from problems.routing.memetic.sisr.moves import move
from problems.routing.memetic.sisr.unassigned import list_absent
from problems.routing.memetic.solution_edits import drop, match_shifts

_BATCH = 32
_BATCH_EFFORT = 2e5
_LAST_HEAT, _SHEDDING_HEAT = 0.007, 10.0
"""A heat is a temperature in mean legs."""
_SHEDDING_AGE = 0.6
_PRICE_STEP = 0.3


@inlined
def highest_price(model: Model) -> float:
    """At this price of excess, a job is better left out."""
    return 4 * model.terms.ceiling / LEAST_EXCESS


@inlined
def mean_leg(model: Model, work: Work) -> float:
    """The scale of temperatures and prices."""
    terms, totals = model.terms, work.totals[0]
    cost = totals.length * (max(terms.length_weight, 0.0) + terms.finish_weight)
    cost += 0.2 * work.state[0].delay_price * totals.delay
    return float(max(cost / max(totals.served + totals.routes, 1), 1e-9 * terms.ceiling))


@inlined
def anneal(model: Model, work: Work, settings: Settings, course: Any, rows: Rows) -> None:
    """Make a batch of moves, or build the child if it is new."""
    state, totals = work.state[0], work.totals[0]
    leg, started = mean_leg(model, work), state.effort
    cooled = (course.age - course.cooling_from) / (1 - course.cooling_from)
    heat = course.heat * min(_LAST_HEAT / course.heat, 1.0) ** cooled
    temperature = leg * (_SHEDDING_HEAT if course.shedding else heat)
    building = course.saved_at == NONE
    moves = routes_kept = depots_kept = 0
    while moves < (1 if building else _BATCH) and state.effort < started + _BATCH_EFFORT:
        move(model, work, settings, math.inf if building else temperature)
        moves, course.moves = moves + 1, course.moves + 1
        routes_kept += not totals.broken_routes
        depots_kept += not totals.broken_depots
        # Saving takes as long as a move does for each few hundred stops.
        if building or course.moves >= course.saved_at + len(model.stops) // 100:
            keep_if_best(model, work, course, rows)
        if course.shedding and not state.absent:
            break
    if building:
        course.saved_at = course.moves
        return

    # Limits should hold after half of a young child's moves, and after most of an old one's.
    wanted, lowest, highest = 0.45 + 0.4 * course.age, 0.05 * leg, highest_price(model)
    change = 1 + _PRICE_STEP * (wanted - routes_kept / moves)
    state.excess_price = min(max(state.excess_price * change, lowest), highest)
    change = 1 + _PRICE_STEP * (wanted - depots_kept / moves)
    state.overflow_price = min(max(state.overflow_price * change, lowest), highest)
    _find_sore(model, work)
    match_shifts(model, work)
    if len(model.points):
        centre_depot(model, work, work.bases[below(work.rng, state.bases)], 3)

    effort, left = state.effort - started, course.budget - started
    ageing = max(moves / course.most_moves, effort / (course.most_share * course.budget))
    course.age += max(ageing, (1 - course.age) * effort / left if left > 0 else 0.0)
    if course.shedding:
        _shed(model, work, course, rows)


@inner
def keep_if_best(model: Model, work: Work, course: Any, rows: Rows) -> None:
    """Only with soft windows may a stored plan break a limit. Others leave jobs out instead."""
    totals, state = work.totals[0], work.state[0]
    fault = max(totals.unserved - state.quota, 0.0)
    if totals.broken_routes or totals.broken_depots:
        if model.terms.rules != SOFT_WINDOWS:
            return
        fault += totals.excess
    cheaper = totals.cost < course.best_cost - 1e-12 * abs(course.best_cost)
    if fault < course.best_fault or (fault == course.best_fault and cheaper):
        course.best_fault, course.best_cost = fault, totals.cost
        course.saved_at, course.fresh = course.moves, True
        save(model, work, rows, len(rows.genes) + CHILD)


@inner
def _find_sore(model: Model, work: Work) -> None:
    seen, totals = 0, work.totals[0]
    for slot in range(totals.slots if totals.broken_routes or totals.broken_depots else 0):
        route = work.routes[slot]
        overflows = work.sites[route.depot].load > model.depots[route.depot].capacity
        if route.size and (route.excess or overflows):
            seen += 1
            if chance(work.rng, 1 / seen):
                stop = work.nodes[len(model.stops) + slot].next
                for _ in range(below(work.rng, route.size)):
                    stop = work.nodes[stop].next
                work.state[0].sore = stop


@inner
def small_route(work: Work) -> int:
    """The smaller of two random routes. There must be one."""
    found, draws = NONE, 0
    while draws < 2:
        slot = below(work.rng, work.totals[0].slots)
        if work.routes[slot].size:
            draws += 1
            if found == NONE or work.routes[slot].size < work.routes[found].size:
                found = slot
    return found


@inner
def _shed(model: Model, work: Work, course: Any, rows: Rows) -> None:
    """Whenever all jobs are served, give up a route. When time is up, go back to the best."""
    state, totals = work.state[0], work.totals[0]
    if not state.absent:
        keep_if_best(model, work, course, rows)
    if course.age >= _SHEDDING_AGE or (totals.routes <= 1 and not state.absent):
        course.shedding, course.cooling_from = False, min(course.age, 0.99)
        if course.best_fault < math.inf:
            load(model, work, rows.genes[CHILD])
    elif not state.absent:
        drop(model, work, small_route(work), NONE)
        state.most_routes = totals.routes
    list_absent(model, work)
