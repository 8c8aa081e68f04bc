"""Annealing a part under any rules, with the moves of `sisr`."""

import math

import numpy as np

from problems.jit.by_reference import by_reference
from problems.jit.decorators import inner, kernel
from problems.jit.rng import random_state
from problems.population import Array, Rows
from problems.routing.memetic.decomposition.part_model import part_model, part_row
from problems.routing.memetic.decomposition.part_tasks import Annealing, PartResult, PartTask
from problems.routing.memetic.depots.selection import list_allowed_depots
from problems.routing.memetic.encoding import load, save
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.genetic.annealing import (
    follow_stages,
    keep_if_best,
    make_moves,
    max_penalty,
    mean_leg,
    remove_small_route,
)
from problems.routing.memetic.genetic.schedule import SCHEDULE
from problems.routing.memetic.insertion.offers import priced
from problems.routing.memetic.model import ROUTES, Model, has
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.route_edits import PROHIBITIVE, full_cost
from problems.routing.memetic.rules import PRIZES, VEHICLE_TYPES
from problems.routing.memetic.search_state import NONE, SearchState, new_search_state
from problems.routing.memetic.sisr.moves import move
from problems.routing.memetic.sisr.unassigned import list_unassigned

_RESULT, _START = range(2)
"""The rows that the kernel writes."""


def anneal_general(formulation: Formulation, settings: Settings, task: PartTask) -> PartResult:
    # A slot that may not be used shows the engine that the full fleet is larger.
    slots = task.part.vehicles + task.annealing.reducing_fleet
    model, row = part_model(formulation, task.part, slots), part_row(formulation, task.part)
    search = new_search_state(model, random_state(np.random.SeedSequence(task.seed)))
    rows = Rows(np.array((row, row)), np.zeros((2, 4)), np.zeros(2))
    schedule, absences = np.zeros(1, SCHEDULE), task.absences.copy()
    _anneal(model, search, settings, schedule, rows, task.annealing, task.part.vehicles, absences)
    savings = rows.objectives[_START] - rows.objectives[_RESULT]
    return PartResult(rows.genes[_RESULT], savings, int(schedule["moves"][0]), search.absences)


@kernel
def _anneal(
    model: Model,
    search: SearchState,
    settings: Settings,
    schedules: Array,
    rows: Rows,
    annealing: Annealing,
    vehicles: int,
    absences: Array,
) -> None:
    model, search, settings = by_reference(model), by_reference(search), by_reference(settings)
    schedule, control, totals = schedules[0], search.control[0], search.totals[0]
    _start(model, search, rows, absences)
    schedule.best_violation, schedule.best_cost = totals.unserved, full_cost(model, search)
    schedule.reducing_fleet = annealing.reducing_fleet
    control.max_routes = totals.routes if annealing.reducing_fleet else vehicles
    wanted_routes = totals.routes - (not control.unassigned)
    control.excess_penalty = control.depot_penalty = control.time_penalty = PROHIBITIVE
    control.first_stage = annealing.first_stage
    is_new = has(model, PRIZES) and not (annealing.effort or totals.routes)
    if (control.unassigned or is_new) and control.allowed_depots:
        schedule.best_cost = math.inf if is_new else schedule.best_cost
        move(model, search, settings, math.inf)
        keep_if_best(model, search, schedule, rows)

    # Limits are hard, unless exceeding them for a while may help to fit the last jobs in. With
    # VEHICLE_TYPES they never are: a tight fleet or duration would then block most moves.
    leg, is_soft = _leg_between_stops(model, search), control.unassigned > 0
    is_soft |= has(model, VEHICLE_TYPES)
    is_soft &= not annealing.reducing_fleet
    control.excess_penalty = control.depot_penalty = 3 * leg if is_soft else max_penalty(model)
    control.time_penalty = control.excess_penalty
    feasible_share = (0.7 if has(model, VEHICLE_TYPES) else 0.5) if is_soft else 1.0
    keep_from = math.inf if annealing.reducing_fleet else annealing.keep_from or math.inf
    cooling = annealing.last_temperature / annealing.first_temperature
    while control.effort < annealing.effort and control.allowed_depots:
        if annealing.reducing_fleet and not control.unassigned:
            keep_if_best(model, search, schedule, rows)
            if totals.routes <= 1:
                break
            remove_small_route(model, search)
        if control.effort >= keep_from * annealing.effort:
            schedule.best_cost = keep_from = math.inf
        follow_stages(model, search, schedule, rows, control.effort / annealing.effort)
        cooled = cooling ** (control.effort / annealing.effort)
        temperature = leg * annealing.first_temperature * cooled
        make_moves(model, search, settings, schedule, rows, temperature, leg, feasible_share)

    if keep_from < math.inf:
        schedule.best_cost = math.inf
    keep_if_best(model, search, schedule, rows)
    has_failed = schedule.best_violation or rows.objectives[_RESULT, ROUTES] > wanted_routes
    is_feasible = not (totals.infeasible_routes or totals.overloaded_depots)
    if annealing.reducing_fleet and annealing.may_leave_jobs and has_failed and is_feasible:
        save(model, search, rows, _RESULT)


@inner
def _start(model: Model, search: SearchState, rows: Rows, absences: Array) -> None:
    """Load the part. Allow moves around all stops, and all depots that are open or free."""
    control, stops = search.control[0], len(model.stops)
    control.route_weight = model.scalars.max_job_cost / 2 if model.scalars.primary == ROUTES else 0
    load(model, search, rows.genes[_START])
    save(model, search, rows, _START)
    save(model, search, rows, _RESULT)
    for stop in range(stops):
        search.region[stop], search.absences[stop] = stop, absences[stop]
    control.region = stops
    list_unassigned(model, search)
    for depot in range(len(model.depots)):
        is_needed = control.unassigned or not model.depots[depot].cost
        search.sites[depot].allowed |= is_needed and not model.depots[depot].movable
    list_allowed_depots(model, search)


@inner
def _leg_between_stops(model: Model, search: SearchState) -> float:
    """Legs to a far depot say nothing about the changes in cost that moves make."""
    total, count = 0.0, 0
    for visit in search.nodes[: len(model.stops)]:
        if visit.slot != NONE and visit.next < len(model.stops) and visit.leg > 0:
            depot, leg = model.depots[search.routes[visit.slot].depot], visit.leg
            if has(model, VEHICLE_TYPES):
                leg = priced(depot, leg, visit.travel_time) + depot.time_cost * visit.travel_time
            total, count = total + leg, count + 1
    return total / count if total else mean_leg(model, search)
