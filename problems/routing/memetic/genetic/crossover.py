"""Crossover: copying whole routes from a second parent, the donor, into the current solution."""

from typing import NamedTuple

import numpy as np

from problems.jit.decorators import inner
from problems.jit.rng import below, chance, uniform
from problems.population import Array
from problems.routing.memetic.depots.reassignment import best_depot, reassign_depot
from problems.routing.memetic.depots.selection import list_allowed_depots
from problems.routing.memetic.model import Model, general_only, has, uniform_only
from problems.routing.memetic.region import mark_route
from problems.routing.memetic.route_edits import begin_move, can_start, next_stop
from problems.routing.memetic.rules import REQUESTS, VEHICLE_TYPES
from problems.routing.memetic.search_state import NONE, SearchState
from problems.routing.memetic.solution_edits import add_reloads, add_route, remove_jobs


class CrossoverScratch(NamedTuple):
    """Scratch space."""

    starts: Array
    """For each stop, where its route starts in the donor's tour, or NONE."""
    taken: Array
    """The starts of the routes that are copied."""
    losses: Array
    """How many stops each route of the child has lost to the copied routes."""
    tour: Array
    links: Array
    path: Array
    """For edge assembly: the stops' neighbours, and the walk that finds a cycle."""


def new_crossover_scratch(model: Model) -> CrossoverScratch:
    stops = len(model.stops)
    return CrossoverScratch(
        starts=np.empty(stops, np.int64),
        taken=np.empty(stops, np.int64),
        losses=np.empty(len(model.shifts), np.int64),
        tour=np.empty(stops),
        links=np.empty((3, stops, 2), np.int64),
        path=np.empty(4 * stops + 1, np.int64),
    )


@inner
def exchange_routes(
    model: Model,
    search: SearchState,
    scratch: CrossoverScratch,
    donor: Array,
    seed: int,
    most: int,
    marks: Array,
) -> None:
    """Replace up to `most` routes by routes of the donor, starting with the one that has `seed`.

    Each next route serves a remaining stop of a route that has lost stops. If no such stop remains,
    both parents serve the same stops with these routes, and the exchange ends.
    """
    stops, routes = len(model.stops), search.totals[0].routes
    tour, ends = donor[:stops], donor[stops : 2 * stops]
    for position in range(stops):
        scratch.starts[int(tour[position])] = NONE
    first = 0
    for last in range(stops):
        if ends[last]:
            for stop in tour[first : last + 1]:
                scratch.starts[int(stop)] = first
            first = last + 1
    scratch.losses[:] = 0

    count = 0
    while count < most and seed != NONE and scratch.starts[seed] != NONE:
        start = scratch.taken[count] = scratch.starts[seed]
        count += 1
        for gene in tour[start : _end(ends, start) + 1]:
            stop = int(gene)
            marks[stop], slot = True, search.nodes[stop].slot
            if slot != NONE:
                is_pair = has(model, REQUESTS) and model.stops[stop].partner != stop
                scratch.losses[slot] += 1 + is_pair
                remove_jobs(model, search, slot, stop)
        slot, seed = _most_reduced(search, scratch.losses), NONE
        if slot != NONE:
            seed = search.nodes[stops + slot].next
            for _ in range(below(search.rng, search.routes[slot].size)):
                seed = next_stop(model, search, seed)

    for slot in range(search.totals[0].slots):
        if scratch.losses[slot]:
            mark_route(search, slot, marks)
    while (
        search.totals[0].routes + count > routes and _most_reduced(search, scratch.losses) != NONE
    ):
        remove_jobs(model, search, _most_reduced(search, scratch.losses), NONE)
    may_open = not len(model.points) and chance(search.rng, 0.5 if seed == NONE else 0.15)
    for start in scratch.taken[:count]:
        last = _end(ends, start)
        if has(model, VEHICLE_TYPES):
            _free_vehicle(model, search, scratch.losses, int(ends[last]) - 1, marks)
        add_donor_route(model, search, donor, start, last, may_open)


@general_only
def _free_vehicle(
    model: Model, search: SearchState, losses: Array, depot: int, marks: Array
) -> None:
    """If the depot's fleet is all in use, remove the route of it that has lost the most."""
    found, most = NONE, 0.0
    for slot in range(0 if can_start(model, search, depot) else search.totals[0].slots):
        route = search.routes[slot]
        if route.size and model.depots[route.depot].fleet == model.depots[depot].fleet:
            loss = (losses[slot] + uniform(search.rng)) / route.size
            if loss > most:
                found, most = slot, loss
    if found != NONE:
        mark_route(search, found, marks)
        remove_jobs(model, search, found, NONE)
        losses[found] = 0


@inner
def add_donor_route(
    model: Model, search: SearchState, donor: Array, first: int, last: int, may_open: bool
) -> None:
    """A route keeps its depot if the child has it or may open it. Otherwise it takes the best."""
    stops, depot = donor[first : last + 1], int(donor[len(model.stops) + last]) - 1
    known = search.sites[depot].allowed and not len(model.points)
    if (known or may_open or not model.scalars.chooses_depots) and can_start(model, search, depot):
        search.sites[depot].allowed = True
        list_allowed_depots(model, search)
        add_reloads(model, search, add_route(model, search, stops, depot), donor)
    elif not has(model, REQUESTS):
        _add_at_best_depot(model, search, stops)


@uniform_only
def _add_at_best_depot(model: Model, search: SearchState, stops: Array) -> None:
    for allowed in search.allowed_depots[: search.control[0].allowed_depots]:
        if can_start(model, search, allowed):
            slot = add_route(model, search, stops, allowed)
            begin_move(search)
            reassign_depot(model, search, slot, best_depot(model, search, slot, NONE))
            break


@uniform_only
def one_point_crossover(
    model: Model, search: SearchState, scratch: CrossoverScratch, donor: Array, marks: Array
) -> None:
    """For one vehicle: keep the start of the route, and serve the rest in the donor's order."""
    stops = len(model.stops)
    cut, node = below(search.rng, stops), search.nodes[stops].next
    scratch.starts[:] = 0
    for position in range(cut):
        scratch.tour[position], scratch.starts[node], node = node, 1, search.nodes[node].next
    position = cut
    for gene in donor[:stops]:
        if not scratch.starts[int(gene)]:
            scratch.tour[position], position = gene, position + 1
    depot, slot = search.routes[0].depot, search.nodes[stops].slot
    remove_jobs(model, search, slot, NONE)
    add_route(model, search, scratch.tour, depot)
    marks[:] = True


@inner
def _end(ends: Array, position: int) -> int:
    while not ends[position]:
        position += 1
    return position


@inner
def _most_reduced(search: SearchState, losses: Array) -> int:
    """The route that has lost the largest share of its stops, but not all; NONE if none has."""
    found, most = NONE, 0.0
    for slot in range(search.totals[0].slots):
        size = search.routes[slot].size
        if size and losses[slot] > most * size:
            found, most = slot, losses[slot] / size
    return found
