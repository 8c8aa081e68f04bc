"""How each kind of child starts."""

import math
from typing import Any, NamedTuple

import numpy as np

from problems.jit.decorators import inner
from problems.jit.rng import below, chance, uniform
from problems.population import Array
from problems.routing.memetic.depots.selection import (
    DepotScratch,
    change_depots,
    draw_depots,
    list_allowed_depots,
    new_depot_scratch,
)
from problems.routing.memetic.encoding import load
from problems.routing.memetic.genetic.annealing import (
    max_penalty,
    mean_leg,
    small_route,
)
from problems.routing.memetic.genetic.crossover import (
    CrossoverScratch,
    exchange_routes,
    new_crossover_scratch,
    one_point_crossover,
)
from problems.routing.memetic.genetic.edge_assembly import can_assemble, edge_assembly
from problems.routing.memetic.genetic.fronts import start_front_search
from problems.routing.memetic.genetic.population import (
    BEST,
    SelectionLimits,
    SolutionPool,
    choose_parents,
    differs,
)
from problems.routing.memetic.genetic.schedule import (
    CONSTRUCTED,
    FRONT_SEARCH,
    MULTI_START,
    OFFSPRING,
    moves_per_job,
    race_left,
    selection_limits,
)
from problems.routing.memetic.model import DELAY, ROUTES, Model, general_only, has
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.region import count_marked, mark_route, set_region
from problems.routing.memetic.route_edits import PROHIBITIVE, begin_move
from problems.routing.memetic.rules import PRIZES, RELOADS, SOFT_WINDOWS, VEHICLE_TYPES, WINDOWS
from problems.routing.memetic.search_state import NONE, SearchState
from problems.routing.memetic.sisr.unassigned import first_stage, list_unassigned
from problems.routing.memetic.sisr.vehicle_types import change_depot, change_type
from problems.routing.memetic.solution_edits import clear, match_shifts, remove_jobs

_HIGH_DELAY_WEIGHT = 100.0
"""The weight of delay when the search minimises delay first."""
_MULTI_START_SHARE = 0.4
"""The share of the budget in which children are made without parents."""
_FEW_MOVES, _SINGLE_START_SHARE = 8000, 0.7
"""With so few moves for each job, one long annealing does better than several."""
_FRONT_SHARE = 0.5
"""The share of the effort that is spread along a front. The rest goes to the primary objective."""
_MAX_CHILD_SHARE = 0.05
"""The largest share of the budget for a child with parents."""
_MOST_EXCHANGED = 10
"""The most routes that one crossover copies."""
_REGION = 30
"""The stops that are annealed in a plain copy of a parent."""


class Scratch(NamedTuple):
    """Scratch space, which holds nothing from one child to the next."""

    depots: DepotScratch
    crossover: CrossoverScratch
    marks: Array


def new_scratch(model: Model) -> Scratch:
    return Scratch(
        new_depot_scratch(model), new_crossover_scratch(model), np.empty(len(model.stops), np.uint8)
    )


@inner
def start_offspring(
    model: Model,
    search: SearchState,
    settings: Settings,
    schedule: Any,
    pool: SolutionPool,
    scratch: Scratch,
) -> None:
    """Make a new child the current solution. Its first move inserts its unassigned jobs."""
    scalars, control, marks = model.scalars, search.control[0], scratch.marks
    limits = selection_limits(model, settings, schedule, control.effort)
    starts, share = limits.parents, _MULTI_START_SHARE / limits.parents
    if has(model, VEHICLE_TYPES) and moves_per_job(model, schedule, control.effort) < _FEW_MOVES:
        starts, share = 1, _SINGLE_START_SHARE
    if schedule.constructed < settings.population:
        schedule.kind = CONSTRUCTED
    elif len(pool.front.genes) and schedule.front_effort < _FRONT_SHARE * control.effort:
        schedule.kind = FRONT_SEARCH
    elif schedule.multi_starts < starts and schedule.progress < _MULTI_START_SHARE:
        schedule.kind, schedule.multi_starts = MULTI_START, schedule.multi_starts + 1
    else:
        schedule.kind = OFFSPRING
    schedule.children += schedule.kind != CONSTRUCTED
    schedule.has_child = True
    schedule.reducing_fleet = False
    schedule.improved = False
    schedule.saved_at = NONE
    schedule.child_progress = schedule.cooling_from = control.max_unserved = 0.0
    schedule.best_violation = schedule.best_cost = math.inf
    schedule.start_temperature = settings.temperature * _start_temperature(model)
    schedule.max_share = _MAX_CHILD_SHARE
    control.delay_weight = _HIGH_DELAY_WEIGHT if scalars.primary == DELAY else 0.0
    control.route_weight = scalars.max_job_cost / 2 if scalars.primary == ROUTES else 0.0
    child_moves_per_job = (
        settings.effort * 0.7 * math.sqrt(moves_per_job(model, schedule, control.effort))
    )
    child_moves_per_job *= (
        0.3 if schedule.kind == FRONT_SEARCH else 0.2 ** race_left(model, schedule)
    )

    is_complete = not (has(model, VEHICLE_TYPES) and pool.rows.violation[BEST])
    control.first_stage = NONE if is_complete else first_stage(search.rng, schedule.progress)

    marks[:] = schedule.kind != OFFSPRING
    if schedule.kind > MULTI_START:
        _inherit(model, search, settings, schedule, pool, scratch, limits)
    else:
        clear(model, search)
        schedule.reducing_fleet = scalars.primary == ROUTES or (
            scalars.reduces_fleet and is_complete
        )
        if not scalars.chooses_depots:
            child_moves_per_job, schedule.max_share = math.inf, share
        if schedule.kind == CONSTRUCTED:
            penalty = max_penalty(model) if has(model, SOFT_WINDOWS) else PROHIBITIVE
            control.excess_penalty = control.depot_penalty = control.time_penalty = penalty
    list_allowed_depots(model, search)
    if not control.allowed_depots:
        draw_depots(model, search, scratch.depots)
        list_allowed_depots(model, search)
    match_shifts(model, search)
    list_unassigned(model, search)
    set_region(model, search, marks)
    schedule.max_moves = child_moves_per_job * control.region * scalars.jobs / len(marks)


@inner
def _start_temperature(model: Model) -> float:
    """Local optima are harder to leave with depots or windows, and hardest with a tight fleet."""
    scalars = model.scalars
    if scalars.primary == ROUTES or (has(model, SOFT_WINDOWS) and scalars.primary != DELAY):
        return 3.5
    if has(model, RELOADS):  # The many legs to a depot make the mean leg long.
        return 0.7
    if has(model, PRIZES):
        return 2.5
    return 1.0 if scalars.chooses_depots or has(model, WINDOWS | VEHICLE_TYPES) else 0.5


@inner
def _inherit(
    model: Model,
    search: SearchState,
    settings: Settings,
    schedule: Any,
    pool: SolutionPool,
    scratch: Scratch,
    limits: SelectionLimits,
) -> None:
    control, rng, marks = search.control[0], search.rng, scratch.marks
    if schedule.kind == FRONT_SEARCH:
        start_front_search(model, search, pool.front)
    else:
        parent, donor = choose_parents(model, pool, limits, rng)
        load(model, search, pool.rows.genes[parent])
        list_allowed_depots(model, search)
        if model.scalars.per_served:
            control.max_unserved = search.totals[0].unserved
        if chance(rng, settings.crossover):
            _cross(model, search, settings, pool, scratch, parent, donor)
    # A change of depots gets several chances early in the depot race, and half a chance after it.
    chances = 0.5 + 8 * race_left(model, schedule) if model.scalars.chooses_depots else 1.0
    if search.totals[0].routes and not chance(rng, (1 - settings.mutation) ** chances):
        _mutate(model, search, schedule, scratch)
    if not count_marked(marks):
        for stop in model.neighbours[model.stops[below(rng, len(marks))].place, :_REGION]:
            marks[stop] = True
    schedule.start_temperature *= 0.2 ** uniform(rng)
    control.excess_penalty = min(control.excess_penalty, 20 * mean_leg(model, search))
    control.time_penalty = min(control.time_penalty, 20 * mean_leg(model, search))
    control.depot_penalty = min(control.depot_penalty, 20 * mean_leg(model, search))


@inner
def _cross(
    model: Model,
    search: SearchState,
    settings: Settings,
    pool: SolutionPool,
    scratch: Scratch,
    parent: int,
    donor: int,
) -> None:
    """Apply crossover, starting from a stop at which the parents differ."""
    stops, genes = len(model.stops), pool.rows.genes[donor]
    if len(search.routes) == 1 and has(model, SOFT_WINDOWS) and model.scalars.primary != DELAY:
        one_point_crossover(model, search, scratch.crossover, genes, scratch.marks)
        return
    for _ in range(stops):
        seed = below(search.rng, stops)
        if differs(pool, parent, donor, seed):
            are_feasible = not (pool.rows.violation[parent] or pool.rows.violation[donor])
            if can_assemble(model) and are_feasible and chance(search.rng, settings.assembly):
                parents = pool.rows.genes[parent], genes
                edge_assembly(model, search, scratch.crossover, parents, seed, scratch.marks)
                return
            most = max(min(search.totals[0].routes * 2 // 3, _MOST_EXCHANGED), 1)
            count = 1 + below(search.rng, most)
            exchange_routes(model, search, scratch.crossover, genes, seed, count, scratch.marks)
            return


@inner
def _mutate(model: Model, search: SearchState, schedule: Any, scratch: Scratch) -> None:
    if model.scalars.chooses_depots:
        change_depots(model, search, scratch.depots, scratch.marks)
    elif has(model, VEHICLE_TYPES) and len(model.depots) > 1 and chance(search.rng, 0.5):
        _change_vehicle(model, search, scratch.marks)
    elif model.scalars.primary == ROUTES or (
        model.scalars.reduces_fleet
        and search.control[0].first_stage == NONE
        and chance(search.rng, 0.5)
    ):
        schedule.reducing_fleet = True
        scratch.marks[:] = True
    else:
        slot = small_route(search)
        mark_route(search, slot, scratch.marks)
        remove_jobs(model, search, slot, NONE)


@general_only
def _change_vehicle(model: Model, search: SearchState, marks: Array) -> None:
    seed = search.nodes[len(model.stops) + small_route(search)].next
    begin_move(search)
    if model.scalars.has_depot_costs and chance(search.rng, 0.8):
        change_depot(model, search, seed)
    else:
        change_type(model, search, seed)
    for slot in search.touched[: search.control[0].touched]:
        mark_route(search, slot, marks)
