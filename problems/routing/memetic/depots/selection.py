"""Which depots a child may use.

A change is chosen by an estimate that keeps the routes as rings of stops, and hangs each on the
depot that adds least to it. Annealing then shows what the change is worth.
"""

import math
from typing import NamedTuple

import numpy as np

from problems.jit.decorators import inner
from problems.jit.rng import below, shuffle, uniform
from problems.population import Array
from problems.routing.memetic.depots.reassignment import anchor, anchorage, best_depot
from problems.routing.memetic.model import Model
from problems.routing.memetic.region import mark_route
from problems.routing.memetic.route_edits import begin_move
from problems.routing.memetic.search_state import NONE, Work
from problems.routing.memetic.solution_edits import drop, put_depot

_NEWCOMERS = 24
"""The most closed depots that one change considers."""


class Survey(NamedTuple):
    """Working space. A column stands for a depot; the open ones come first."""

    depots: Array
    costs: Array
    """Of hanging each slot's ring on each column."""
    trial: Array
    """The columns in the order of a trial, which opens a run of them."""
    chosen: Array
    room: Array


def new_survey(model: Model) -> Survey:
    slots, depots = len(model.shifts), len(model.depots)
    columns = min(depots, slots + _NEWCOMERS) if model.terms.chooses_depots else 0
    order, trial, chosen = np.empty((3, depots), np.int64)
    return Survey(order, np.empty((slots, columns)), trial, chosen, np.empty(depots))


@inner
def list_bases(model: Model, work: Work) -> None:
    """Where depots are free of cost, all are allowed."""
    state = work.state[0]
    state.bases = 0
    for depot in range(len(model.depots)):
        if work.sites[depot].allowed or not model.terms.chooses_depots:
            work.bases[state.bases] = depot
            state.bases += 1


@inner
def draw_depots(model: Model, work: Work, survey: Survey) -> None:
    """Allow random depots: enough for the demand, and up to two more."""
    order, wanted, spare = survey.depots, 0.0, below(work.rng, 3)
    for depot in range(len(order)):
        order[depot] = depot
    shuffle(work.rng, order)
    for stop in model.stops:
        wanted += stop.load
    if work.state[0].quota:
        wanted *= 1 - work.state[0].quota / model.terms.total_weight
    for depot in order:
        _site_anywhere(model, work, depot)
        work.sites[depot].allowed = True
        wanted -= _supply(model, depot)
        if wanted <= 0 and model.depots[depot].vehicles:
            if not spare:
                break
            spare -= 1


@inner
def change_depots(model: Model, work: Work, survey: Survey, marks: Array) -> None:
    """Close up to two depots and open up to two, and mark the routes that move."""
    rng, slots = work.rng, work.totals[0].slots
    opened, columns = _survey(model, work, survey)
    trial, least, count = survey.trial[:columns], math.inf, 0
    for _ in range(int(4 * 16 ** uniform(rng))):
        closing = min((below(rng, 5) + 1) // 2, opened)
        opening = min((below(rng, 5) + 1) // 2, columns - opened)
        if closing + opening == 0 or opened - closing + opening == 0:
            continue
        for column in range(columns):
            trial[column] = column
        shuffle(rng, trial[:opened])
        shuffle(rng, trial[opened:])
        run = trial[closing : opened + opening]
        estimate = _estimate(model, work, survey, run)
        if estimate < least:
            least, count = estimate, len(run)
            for position in range(count):
                survey.chosen[position] = run[position]
    if not count:
        return

    for site in work.sites:
        site.allowed = False
    for column in survey.chosen[:count]:
        work.sites[survey.depots[column]].allowed = True
    list_bases(model, work)
    for turn in range(2 * slots):  # The second round makes room where the first could not.
        slot = turn % slots
        if work.routes[slot].size:
            _rehang(model, work, slot, best_depot(model, work, slot, NONE), marks)
    for column in survey.chosen[:count]:
        depot = survey.depots[column]
        if column >= opened and not work.sites[depot].routes and model.depots[depot].vehicles:
            nearest, least = NONE, math.inf
            for slot in range(slots):
                if work.routes[slot].size and survey.costs[slot, column] < least:
                    nearest, least = slot, survey.costs[slot, column]
            if nearest != NONE:
                _rehang(model, work, nearest, depot, marks)


@inner
def _rehang(model: Model, work: Work, slot: int, depot: int, marks: Array) -> None:
    if depot != work.routes[slot].depot:
        mark_route(work, slot, marks)
        if depot == NONE:
            drop(model, work, slot, depot)
        else:
            begin_move(work)
            anchor(model, work, slot, depot)


@inner
def _survey(model: Model, work: Work, survey: Survey) -> tuple[int, int]:
    """Return the number of open depots, and of columns."""
    opened, closed = 0, len(model.depots)
    for depot in range(len(model.depots)):
        if work.sites[depot].routes:
            survey.depots[opened], opened = depot, opened + 1
        else:
            survey.depots[closed - 1], closed = depot, closed - 1
    shuffle(work.rng, survey.depots[opened:])
    columns = min(len(model.depots), opened + _NEWCOMERS)
    for column in range(columns):
        if column >= opened:
            _site_anywhere(model, work, survey.depots[column])
        for slot in range(work.totals[0].slots):
            if work.routes[slot].size:
                survey.costs[slot, column] = anchorage(model, work, slot, survey.depots[column])[0]
    return opened, columns


@inner
def _estimate(model: Model, work: Work, survey: Survey, columns: Array) -> float:
    """A ring that does not fit its depot is shared with the next best."""
    cost = 0.0
    for column in columns:
        cost += model.depots[survey.depots[column]].cost
        survey.room[column] = _supply(model, survey.depots[column])
    for slot in range(work.totals[0].slots):
        load = left = work.routes[slot].load
        while work.routes[slot].size:
            best, least = NONE, math.inf
            for column in columns:
                if survey.costs[slot, column] < least and (survey.room[column] > 0 or not left):
                    best, least = column, survey.costs[slot, column]
            if best == NONE:
                return math.inf
            taken = min(left, survey.room[best])
            cost += least * (taken / load if load else 1.0)
            survey.room[best] -= taken
            left -= taken
            if not left:
                break
    work.state[0].effort += 2 * len(columns) * work.totals[0].slots + 150
    return cost


@inner
def _supply(model: Model, depot: int) -> float:
    vehicles = model.depots[depot].vehicles
    fleet = vehicles * model.terms.capacity if 0 < vehicles < math.inf else vehicles
    return float(min(model.depots[depot].capacity, fleet))


@inner
def _site_anywhere(model: Model, work: Work, depot: int) -> None:
    """Put a depot that can move on a random stop."""
    if len(model.points):
        stop = below(work.rng, len(model.points))
        put_depot(model, work, depot, model.points[stop, 0], model.points[stop, 1])
        work.state[0].effort += 5 * len(model.points)
