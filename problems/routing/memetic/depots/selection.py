"""Which depots a child may use.

A change of depots is chosen by an estimate. It keeps each route as a cycle of stops, and assigns it
to the depot that is cheapest to insert. Annealing then finds the true cost of the change.
"""

import math
from typing import NamedTuple

import numpy as np

from problems.jit.decorators import inner
from problems.jit.rng import below, shuffle, uniform
from problems.population import Array
from problems.routing.memetic.depots.reassignment import best_depot, depot_insertion, reassign_depot
from problems.routing.memetic.model import Model, uniform_only
from problems.routing.memetic.region import mark_route
from problems.routing.memetic.route_edits import begin_move
from problems.routing.memetic.search_state import NONE, SearchState
from problems.routing.memetic.solution_edits import put_depot, remove_jobs

_MOST_CLOSED = 24
"""The most closed depots that one change considers."""


class DepotScratch(NamedTuple):
    """Scratch space. Each column stands for a depot, and the open depots come first."""

    depots: Array
    costs: Array
    """The cost of assigning each slot's route to each column."""
    trial: Array
    """The columns in the order of one trial, which opens a consecutive range of them."""
    chosen: Array
    remaining: Array


def new_depot_scratch(model: Model) -> DepotScratch:
    slots, depots = len(model.shifts), len(model.depots)
    columns = min(depots, slots + _MOST_CLOSED) if model.scalars.chooses_depots else 0
    order, trial, chosen = np.empty((3, depots), np.int64)
    return DepotScratch(order, np.empty((slots, columns)), trial, chosen, np.empty(depots))


@inner
def list_allowed_depots(model: Model, search: SearchState) -> None:
    """If the model has no choice of depots, all are allowed."""
    control = search.control[0]
    control.allowed_depots = 0
    for depot in range(len(model.depots)):
        is_allowed = search.sites[depot].allowed or not model.scalars.chooses_depots
        if is_allowed and not model.depots[depot].is_segment:
            search.allowed_depots[control.allowed_depots] = depot
            control.allowed_depots += 1


@uniform_only
def draw_depots(model: Model, search: SearchState, scratch: DepotScratch) -> None:
    """Allow random depots: enough for the demand, and up to two more."""
    order, wanted, spare = scratch.depots, 0.0, below(search.rng, 3)
    for depot in range(len(order)):
        order[depot] = depot
    shuffle(search.rng, order)
    for stop in model.stops:
        wanted += stop.load
    if search.control[0].max_unserved:
        wanted *= 1 - search.control[0].max_unserved / model.scalars.total_weight
    for depot in order:
        _place_at_random(model, search, depot)
        search.sites[depot].allowed = True
        wanted -= _usable_capacity(model, depot)
        if wanted <= 0 and model.depots[depot].vehicles:
            if not spare:
                break
            spare -= 1


@uniform_only
def change_depots(model: Model, search: SearchState, scratch: DepotScratch, marks: Array) -> None:
    """Close up to two depots and open up to two, and mark the routes that move."""
    rng, slots = search.rng, search.totals[0].slots
    opened, columns = _fill_costs(model, search, scratch)
    trial, least, count = scratch.trial[:columns], math.inf, 0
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
        estimate = _estimate(model, search, scratch, run)
        if estimate < least:
            least, count = estimate, len(run)
            for position in range(count):
                scratch.chosen[position] = run[position]
    if not count:
        return

    for site in search.sites:
        site.allowed = False
    for column in scratch.chosen[:count]:
        search.sites[scratch.depots[column]].allowed = True
    list_allowed_depots(model, search)
    for turn in range(2 * slots):  # The second round makes room where the first could not.
        slot = turn % slots
        if search.routes[slot].size:
            _reassign_and_mark(model, search, slot, best_depot(model, search, slot, NONE), marks)
    for column in scratch.chosen[:count]:
        depot = scratch.depots[column]
        if column >= opened and not search.sites[depot].routes and model.depots[depot].vehicles:
            nearest, least = NONE, math.inf
            for slot in range(slots):
                if search.routes[slot].size and scratch.costs[slot, column] < least:
                    nearest, least = slot, scratch.costs[slot, column]
            if nearest != NONE:
                _reassign_and_mark(model, search, nearest, depot, marks)


@inner
def _reassign_and_mark(
    model: Model, search: SearchState, slot: int, depot: int, marks: Array
) -> None:
    if depot != search.routes[slot].depot:
        mark_route(search, slot, marks)
        if depot == NONE:
            remove_jobs(model, search, slot, depot)
        else:
            begin_move(search)
            reassign_depot(model, search, slot, depot)


@inner
def _fill_costs(model: Model, search: SearchState, scratch: DepotScratch) -> tuple[int, int]:
    """Fill in the assignment costs. Return the number of open depots, and of columns."""
    opened, closed = 0, len(model.depots)
    for depot in range(len(model.depots)):
        if search.sites[depot].routes:
            scratch.depots[opened], opened = depot, opened + 1
        else:
            scratch.depots[closed - 1], closed = depot, closed - 1
    shuffle(search.rng, scratch.depots[opened:])
    columns = min(len(model.depots), opened + _MOST_CLOSED)
    for column in range(columns):
        if column >= opened:
            _place_at_random(model, search, scratch.depots[column])
        for slot in range(search.totals[0].slots):
            if search.routes[slot].size:
                scratch.costs[slot, column] = depot_insertion(
                    model, search, slot, scratch.depots[column]
                )[0]
    return opened, columns


@inner
def _estimate(model: Model, search: SearchState, scratch: DepotScratch, columns: Array) -> float:
    """Estimate the cost with these depots. Load that does not fit a depot goes to the next best."""
    cost = 0.0
    for column in columns:
        cost += model.depots[scratch.depots[column]].cost
        scratch.remaining[column] = _usable_capacity(model, scratch.depots[column])
    for slot in range(search.totals[0].slots):
        load = left = search.routes[slot].load
        while search.routes[slot].size:
            best, least = NONE, math.inf
            for column in columns:
                has_room = scratch.remaining[column] > 0 or not left
                if scratch.costs[slot, column] < least and has_room:
                    best, least = column, scratch.costs[slot, column]
            if best == NONE:
                return math.inf
            taken = min(left, scratch.remaining[best])
            cost += least * (taken / load if load else 1.0)
            scratch.remaining[best] -= taken
            left -= taken
            if not left:
                break
    search.control[0].effort += 2 * len(columns) * search.totals[0].slots + 150
    return cost


@inner
def _usable_capacity(model: Model, depot: int) -> float:
    vehicles = model.depots[depot].vehicles
    fleet = vehicles * model.depots[depot].vehicle_capacity if 0 < vehicles < math.inf else vehicles
    return float(min(model.depots[depot].capacity, fleet))


@inner
def _place_at_random(model: Model, search: SearchState, depot: int) -> None:
    """Put a movable depot on a random stop."""
    if len(model.points):
        stop = below(search.rng, len(model.points))
        put_depot(model, search, depot, model.points[stop, 0], model.points[stop, 1])
        search.control[0].effort += 5 * len(model.points)
