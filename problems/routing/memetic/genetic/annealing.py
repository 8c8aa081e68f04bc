"""Improving the current child by simulated annealing, one batch of moves at a time."""

import math
from typing import Any

from problems.jit.decorators import inlined, inner
from problems.jit.rng import below, chance
from problems.population import Rows
from problems.routing.memetic.depots.moves import relocate
from problems.routing.memetic.depots.weiszfeld import centre_depot
from problems.routing.memetic.encoding import load, save
from problems.routing.memetic.evaluation.excess import LEAST_EXCESS
from problems.routing.memetic.genetic.population import CHILD
from problems.routing.memetic.model import Model, general_only, has
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.route_edits import full_cost, next_stop
from problems.routing.memetic.rules import SOFT_WINDOWS, VEHICLE_TYPES
from problems.routing.memetic.search_state import NONE, SearchState
from problems.routing.memetic.sisr.moves import move
from problems.routing.memetic.sisr.unassigned import EXCEEDING, ROTATING, list_unassigned
from problems.routing.memetic.solution_edits import match_shifts, remove_jobs

_BATCH = 32
_BATCH_EFFORT = 2e5
_FINAL_TEMPERATURE, FLEET_TEMPERATURE = 0.007, 10.0
"""These temperatures are multiples of the mean leg."""
_FLEET_PHASE_END = 0.6
_PENALTY_STEP = 0.3
_STAGE_ENDS = 0.25, 0.5
"""The shares of an annealing after which the stages EXCEEDING and ROTATING end."""


@inlined
def max_penalty(model: Model) -> float:
    """At this penalty weight, leaving a job out is cheaper than any excess."""
    return 4 * model.scalars.max_job_cost / LEAST_EXCESS


@inlined
def mean_leg(model: Model, search: SearchState) -> float:
    """The scale of temperatures and penalty weights."""
    scalars, totals = model.scalars, search.totals[0]
    cost = totals.length * (max(scalars.length_weight, 0.0) + scalars.finish_weight)
    cost += 0.2 * search.control[0].delay_weight * totals.delay
    return float(max(cost / max(totals.served + totals.routes, 1), 1e-9 * scalars.max_job_cost))


@inlined
def anneal(
    model: Model, search: SearchState, settings: Settings, schedule: Any, rows: Rows
) -> None:
    """Make a batch of moves, or build the child if it is new."""
    control = search.control[0]
    if schedule.saved_at == NONE:
        is_strict = control.first_stage != NONE or schedule.reducing_fleet
        control.stage = ROTATING if is_strict and has(model, VEHICLE_TYPES) else EXCEEDING
        move(model, search, settings, math.inf)
        keep_if_best(model, search, schedule, rows)
        schedule.moves = schedule.saved_at = schedule.moves + 1
        return
    follow_stages(model, search, schedule, rows, schedule.child_progress)
    leg, started = mean_leg(model, search), control.effort
    cooled = (schedule.child_progress - schedule.cooling_from) / (1 - schedule.cooling_from)
    start = schedule.start_temperature
    relative = start * min(_FINAL_TEMPERATURE / start, 1.0) ** cooled
    temperature = leg * (FLEET_TEMPERATURE if schedule.reducing_fleet else relative)
    feasible_share = 0.45 + 0.4 * schedule.child_progress
    moves = make_moves(model, search, settings, schedule, rows, temperature, leg, feasible_share)

    effort, left = control.effort - started, schedule.budget - started
    advance = max(moves / schedule.max_moves, effort / (schedule.max_share * schedule.budget))
    to_end_in_time = (1 - schedule.child_progress) * effort / left if left > 0 else 0.0
    schedule.child_progress += max(advance, to_end_in_time)
    if schedule.reducing_fleet:
        _reduce_fleet(model, search, schedule, rows)


@general_only
def follow_stages(
    model: Model, search: SearchState, schedule: Any, rows: Rows, progress: float
) -> None:
    """Unless `first_stage` is NONE, tighten the stage for as long as required jobs are left out."""
    control = search.control[0]
    stage = ROTATING if schedule.reducing_fleet else EXCEEDING
    if control.first_stage != NONE and schedule.best_violation:
        stage = max(control.first_stage, (progress > _STAGE_ENDS[0]) + (progress > _STAGE_ENDS[1]))
    if stage > control.stage and schedule.best_violation < math.inf:
        max_routes = control.max_routes
        load(model, search, rows.genes[len(rows.genes) + CHILD])
        list_unassigned(model, search)
        control.max_routes = max_routes
    control.stage = stage


@inner
def make_moves(
    model: Model,
    search: SearchState,
    settings: Settings,
    schedule: Any,
    rows: Rows,
    temperature: float,
    leg: float,
    feasible_share: float,
) -> int:
    """Make a batch of moves, and return their number.

    Then adapt the penalties, so that `feasible_share` of the moves will end within the limits.
    """
    control, totals = search.control[0], search.totals[0]
    moves, routes_feasible, depots_feasible, started = 0, 0, 0, control.effort
    on_time = 0
    if model.scalars.chooses_depots:
        relocate(model, search, temperature)
    while not moves or (moves < _BATCH and control.effort < started + _BATCH_EFFORT):
        move(model, search, settings, temperature)
        moves, schedule.moves = moves + 1, schedule.moves + 1
        routes_feasible += totals.infeasible_routes <= totals.late_routes
        on_time += not totals.late_routes
        depots_feasible += not totals.overloaded_depots
        # Saving takes as long as a move does for each few hundred stops.
        if schedule.moves >= schedule.saved_at + len(model.stops) // 100:
            keep_if_best(model, search, schedule, rows)
        if schedule.reducing_fleet and not control.unassigned:
            break

    lowest, highest = 0.05 * leg, max_penalty(model)
    change = 1 + _PENALTY_STEP * (feasible_share - routes_feasible / moves)
    control.excess_penalty = min(max(control.excess_penalty * change, lowest), highest)
    change = 1 + _PENALTY_STEP * (feasible_share - depots_feasible / moves)
    control.depot_penalty = min(max(control.depot_penalty * change, lowest), highest)
    change = 1 + _PENALTY_STEP * (feasible_share - on_time / moves)
    control.time_penalty = min(max(control.time_penalty * change, lowest), highest)
    _pick_violating_stop(model, search)
    match_shifts(model, search)
    if len(model.points) and control.allowed_depots:
        depot = search.allowed_depots[below(search.rng, control.allowed_depots)]
        centre_depot(model, search, depot, 3)
    return moves


@inner
def keep_if_best(model: Model, search: SearchState, schedule: Any, rows: Rows) -> None:
    """Only with soft windows may a stored solution be infeasible. Others leave jobs out instead."""
    totals, control = search.totals[0], search.control[0]
    violation = max(totals.unserved - control.max_unserved, 0.0)
    if totals.infeasible_routes or totals.overloaded_depots:
        if not has(model, SOFT_WINDOWS):
            return
        violation += totals.excess
    cost = full_cost(model, search)
    cheaper = cost < schedule.best_cost - 1e-12 * abs(schedule.best_cost)
    if violation < schedule.best_violation or (violation == schedule.best_violation and cheaper):
        schedule.best_violation, schedule.best_cost = violation, cost
        schedule.saved_at, schedule.improved = schedule.moves, True
        save(model, search, rows, len(rows.genes) + CHILD)


@inner
def _pick_violating_stop(model: Model, search: SearchState) -> None:
    seen, totals = 0, search.totals[0]
    for slot in range(totals.slots if totals.infeasible_routes or totals.overloaded_depots else 0):
        route = search.routes[slot]
        depot = model.depots[route.depot]
        overloaded = search.sites[depot.facility].load > depot.capacity
        if route.size and (route.excess or route.time_excess or overloaded):
            seen += 1
            if chance(search.rng, 1 / seen):
                stop = search.nodes[len(model.stops) + slot].next
                for _ in range(below(search.rng, route.size)):
                    stop = next_stop(model, search, stop)
                search.control[0].violating_stop = stop


@inner
def small_route(search: SearchState) -> int:
    """The smaller of two random routes. There must be one."""
    found, draws = NONE, 0
    while draws < 2:
        slot = below(search.rng, search.totals[0].slots)
        if search.routes[slot].size:
            draws += 1
            if found == NONE or search.routes[slot].size < search.routes[found].size:
                found = slot
    return found


@inner
def _reduce_fleet(model: Model, search: SearchState, schedule: Any, rows: Rows) -> None:
    """Remove a route whenever all jobs are served. When this phase ends, go back to the best."""
    control, totals = search.control[0], search.totals[0]
    if not control.unassigned:
        keep_if_best(model, search, schedule, rows)
    is_smallest = totals.routes <= 1 and not control.unassigned
    if schedule.child_progress >= _FLEET_PHASE_END or is_smallest:
        schedule.reducing_fleet, schedule.cooling_from = False, min(schedule.child_progress, 0.99)
        if schedule.best_violation < math.inf:
            load(model, search, rows.genes[CHILD])
    elif not control.unassigned:
        remove_small_route(model, search)
    list_unassigned(model, search)


@inner
def remove_small_route(model: Model, search: SearchState) -> None:
    """Leave its jobs unassigned, and allow no new route in its place."""
    remove_jobs(model, search, small_route(search), NONE)
    search.control[0].max_routes = search.totals[0].routes
    list_unassigned(model, search)
