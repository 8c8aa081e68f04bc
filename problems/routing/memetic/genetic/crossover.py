"""Passing whole routes from a second parent to the plan in work."""

from typing import NamedTuple

import numpy as np

from problems.jit.decorators import inner
from problems.jit.rng import below, chance
from problems.population import Array
from problems.routing.memetic.depots.reassignment import anchor, best_depot
from problems.routing.memetic.depots.selection import list_bases
from problems.routing.memetic.model import HARD_WINDOWS, Model
from problems.routing.memetic.region import mark_route
from problems.routing.memetic.route_edits import begin_move, can_start
from problems.routing.memetic.search_state import NONE, Work
from problems.routing.memetic.solution_edits import add_route, drop


class Dowry(NamedTuple):
    """Working space."""

    starts: Array
    """For each stop, where its route starts in the donor's tour, or NONE."""
    taken: Array
    """The starts of the routes that are passed on."""
    losses: Array
    """The stops that each of the plan's routes has lost to them."""
    tour: Array


def new_dowry(model: Model) -> Dowry:
    starts, taken = np.empty((2, len(model.stops)), np.int64)
    return Dowry(starts, taken, np.empty(len(model.shifts), np.int64), np.empty(len(model.stops)))


@inner
def pass_routes(
    model: Model, work: Work, dowry: Dowry, donor: Array, seed: int, most: int, marks: Array
) -> None:
    """Put up to `most` of the donor's routes, from that of `seed` on, in place of as many.

    Each next route is one that serves what is left of a route that the others have cut into. If
    nothing is left, the two parents serve the same stops with these routes, and it ends there.
    """
    stops, routes = len(model.stops), work.totals[0].routes
    tour, ends = donor[:stops], donor[stops : 2 * stops]
    for position in range(stops):
        dowry.starts[int(tour[position])] = NONE
    first = 0
    for last in range(stops):
        if ends[last]:
            for stop in tour[first : last + 1]:
                dowry.starts[int(stop)] = first
            first = last + 1
    dowry.losses[:] = 0

    count = 0
    while count < most and seed != NONE and dowry.starts[seed] != NONE:
        start = dowry.taken[count] = dowry.starts[seed]
        count += 1
        for gene in tour[start : _end(ends, start) + 1]:
            stop = int(gene)
            marks[stop], slot = True, work.nodes[stop].slot
            if slot != NONE:
                dowry.losses[slot] += 2 if model.terms.rules >= HARD_WINDOWS else 1
                drop(model, work, slot, stop)
        slot, seed = _most_cut(work, dowry.losses), NONE
        if slot != NONE:
            seed = work.nodes[stops + slot].next
            for _ in range(below(work.rng, work.routes[slot].size)):
                seed = work.nodes[seed].next

    for slot in range(work.totals[0].slots):
        if dowry.losses[slot]:
            mark_route(work, slot, marks)
    while work.totals[0].routes + count > routes and _most_cut(work, dowry.losses) != NONE:
        drop(model, work, _most_cut(work, dowry.losses), NONE)
    adopting = not len(model.points) and chance(work.rng, 0.5 if seed == NONE else 0.15)
    for start in dowry.taken[:count]:
        last = _end(ends, start)
        _receive(model, work, tour[start : last + 1], int(ends[last]) - 1, adopting)


@inner
def _receive(model: Model, work: Work, stops: Array, depot: int, adopting: bool) -> None:
    """A route keeps its depot if the plan has it or adopts it. Otherwise it takes the best."""
    known = work.sites[depot].allowed and not len(model.points)
    if (known or adopting or not model.terms.chooses_depots) and can_start(model, work, depot):
        work.sites[depot].allowed = True
        list_bases(model, work)
        add_route(model, work, stops, depot)
    elif model.terms.rules < HARD_WINDOWS:
        for base in work.bases[: work.state[0].bases]:
            if can_start(model, work, base):
                slot = add_route(model, work, stops, base)
                begin_move(work)
                anchor(model, work, slot, best_depot(model, work, slot, NONE))
                break


@inner
def splice(model: Model, work: Work, dowry: Dowry, donor: Array, marks: Array) -> None:
    """For one vehicle: keep the start of the route, and serve the rest in the donor's order."""
    stops = len(model.stops)
    cut, node = below(work.rng, stops), work.nodes[stops].next
    dowry.starts[:] = 0
    for position in range(cut):
        dowry.tour[position], dowry.starts[node], node = node, 1, work.nodes[node].next
    position = cut
    for gene in donor[:stops]:
        if not dowry.starts[int(gene)]:
            dowry.tour[position], position = gene, position + 1
    depot, slot = work.routes[0].depot, work.nodes[stops].slot
    drop(model, work, slot, NONE)
    add_route(model, work, dowry.tour, depot)
    marks[:] = True


@inner
def _end(ends: Array, position: int) -> int:
    while not ends[position]:
        position += 1
    return position


@inner
def _most_cut(work: Work, losses: Array) -> int:
    """The route that has lost the largest share of its stops, but not all; NONE if none has."""
    found, most = NONE, 0.0
    for slot in range(work.totals[0].slots):
        size = work.routes[slot].size
        if size and losses[slot] > most * size:
            found, most = slot, losses[slot] / size
    return found
