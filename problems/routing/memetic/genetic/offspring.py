"""How each kind of child starts."""

import math
from typing import Any, NamedTuple

import numpy as np

from problems.jit.decorators import inner
from problems.jit.rng import below, chance, uniform
from problems.population import Array
from problems.routing.memetic.depots.selection import (
    Survey,
    change_depots,
    draw_depots,
    list_bases,
    new_survey,
)
from problems.routing.memetic.encoding import load
from problems.routing.memetic.genetic.annealing import highest_price, mean_leg, small_route
from problems.routing.memetic.genetic.crossover import Dowry, new_dowry, pass_routes, splice
from problems.routing.memetic.genetic.fronts import aim_along_front
from problems.routing.memetic.genetic.population import Crowd, Pool, choose_parents, differs
from problems.routing.memetic.genetic.schedule import (
    DRAFT,
    FOUNDER,
    OFFSPRING,
    SCOUT,
    crowd_at,
    race_left,
    sweeps,
)
from problems.routing.memetic.model import DELAY, HARD_WINDOWS, ROUTES, SOFT_WINDOWS, Model
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.region import count_marked, focus_on, mark_route
from problems.routing.memetic.search_state import NONE, Work
from problems.routing.memetic.sisr.unassigned import list_absent
from problems.routing.memetic.solution_edits import clear, drop, match_shifts

_PUNCTUAL = 100.0
"""The price of delay where the least delay is sought."""
_PROHIBITIVE = 1e200
_FOUNDING = 0.4
"""The share of the budget in which founders are made."""
_SCOUTING = 0.5
"""The share of the effort that goes along a front, rather than to its first end."""
_LONGEST_LIFE = 0.05
"""The largest share of the budget for a child with parents."""
_MOST_PASSED = 10
"""Routes, in one crossover."""
_REGION = 30
"""The stops that are annealed in a plain copy of a parent."""


class Bench(NamedTuple):
    """Working space, which holds nothing from one child to the next."""

    survey: Survey
    dowry: Dowry
    marks: Array


def new_bench(model: Model) -> Bench:
    return Bench(new_survey(model), new_dowry(model), np.empty(len(model.stops), np.uint8))


@inner
def conceive(
    model: Model, work: Work, settings: Settings, course: Any, pool: Pool, bench: Bench
) -> None:
    """Put a new child in work. Its absent jobs are placed by its first move."""
    terms, state, marks = model.terms, work.state[0], bench.marks
    crowd = crowd_at(model, settings, course, state.effort)
    if course.drafts < settings.population:
        course.kind = DRAFT
    elif len(pool.front.genes) and course.scouting < _SCOUTING * state.effort:
        course.kind = SCOUT
    elif course.founders < crowd.breeders and course.progress < _FOUNDING:
        course.kind, course.founders = FOUNDER, course.founders + 1
    else:
        course.kind = OFFSPRING
    course.children += course.kind != DRAFT
    course.alive, course.shedding, course.fresh, course.saved_at = True, False, False, NONE
    course.age = course.cooling_from = state.quota = 0.0
    course.best_fault = course.best_cost = math.inf
    course.heat, course.most_share = settings.temperature * _first_heat(model), _LONGEST_LIFE
    state.delay_price = _PUNCTUAL if terms.lead == DELAY else 0.0
    state.route_price = terms.ceiling / 2 if terms.lead == ROUTES else 0.0
    moves_a_job = settings.effort * 0.7 * math.sqrt(sweeps(model, course, state.effort))
    moves_a_job *= 0.3 if course.kind == SCOUT else 0.2 ** race_left(model, course)

    marks[:] = course.kind != OFFSPRING
    if course.kind > FOUNDER:
        _inherit(model, work, settings, course, pool, bench, crowd)
    else:
        clear(model, work)
        course.shedding = terms.lead == ROUTES
        if not terms.chooses_depots:
            moves_a_job, course.most_share = math.inf, _FOUNDING / crowd.breeders
        if course.kind == DRAFT:
            price = highest_price(model) if terms.rules == SOFT_WINDOWS else _PROHIBITIVE
            state.excess_price = state.overflow_price = price
    list_bases(model, work)
    if not state.bases:
        draw_depots(model, work, bench.survey)
        list_bases(model, work)
    match_shifts(model, work)
    list_absent(model, work)
    focus_on(model, work, marks)
    course.most_moves = moves_a_job * state.focus * terms.jobs / len(marks)


@inner
def _first_heat(model: Model) -> float:
    """Depots and windows part good plans by higher ridges, and a fleet with no slack more so."""
    terms = model.terms
    if terms.lead == ROUTES or (terms.rules == SOFT_WINDOWS and terms.lead != DELAY):
        return 3.5
    return 1.0 if terms.chooses_depots or terms.rules >= HARD_WINDOWS else 0.5


@inner
def _inherit(
    model: Model,
    work: Work,
    settings: Settings,
    course: Any,
    pool: Pool,
    bench: Bench,
    crowd: Crowd,
) -> None:
    state, rng, marks = work.state[0], work.rng, bench.marks
    if course.kind == SCOUT:
        aim_along_front(model, work, pool.front)
    else:
        parent, donor = choose_parents(model, pool, crowd, rng)
        load(model, work, pool.rows.genes[parent])
        list_bases(model, work)
        if model.terms.per_served:
            state.quota = work.totals[0].unserved
        if chance(rng, settings.crossover):
            _cross(model, work, pool, bench, parent, donor)
    # A change of depots gets several chances early in their race, and half of one after it.
    chances = 0.5 + 8 * race_left(model, course) if model.terms.chooses_depots else 1.0
    if work.totals[0].routes and not chance(rng, (1 - settings.mutation) ** chances):
        _mutate(model, work, course, bench)
    if not count_marked(marks):
        for stop in model.near[model.stops[below(rng, len(marks))].place, :_REGION]:
            marks[stop] = True
    course.heat *= 0.2 ** uniform(rng)
    state.excess_price = min(state.excess_price, 20 * mean_leg(model, work))
    state.overflow_price = min(state.overflow_price, 20 * mean_leg(model, work))


@inner
def _cross(model: Model, work: Work, pool: Pool, bench: Bench, parent: int, donor: int) -> None:
    """Starting from a stop at which the parents differ."""
    stops, genes = len(model.stops), pool.rows.genes[donor]
    if len(work.routes) == 1 and model.terms.rules == SOFT_WINDOWS and model.terms.lead != DELAY:
        splice(model, work, bench.dowry, genes, bench.marks)
        return
    for _ in range(stops):
        seed = below(work.rng, stops)
        if differs(pool, parent, donor, seed):
            most = max(min(work.totals[0].routes * 2 // 3, _MOST_PASSED), 1)
            count = 1 + below(work.rng, most)
            pass_routes(model, work, bench.dowry, genes, seed, count, bench.marks)
            return


@inner
def _mutate(model: Model, work: Work, course: Any, bench: Bench) -> None:
    if model.terms.chooses_depots:
        change_depots(model, work, bench.survey, bench.marks)
    elif model.terms.lead == ROUTES:
        course.shedding = True
        bench.marks[:] = True
    else:
        slot = small_route(work)
        mark_route(work, slot, bench.marks)
        drop(model, work, slot, NONE)
