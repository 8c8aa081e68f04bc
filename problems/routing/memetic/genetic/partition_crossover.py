"""Partition crossover (Whitley, Hains & Howe 2009), on groups of routes.

A group is a least set of stops that both parents serve with whole routes. Each group can come from
either parent, so the child takes the better one each time.
"""

import math

from problems.jit.decorators import inner
from problems.population import Array
from problems.routing.memetic.depots.selection import list_allowed_depots
from problems.routing.memetic.encoding import load
from problems.routing.memetic.genetic.crossover import CrossoverScratch, add_donor_route
from problems.routing.memetic.model import ROUTES, Model, has
from problems.routing.memetic.route_edits import full_cost
from problems.routing.memetic.rules import VEHICLE_TYPES
from problems.routing.memetic.search_state import NONE, SearchState
from problems.routing.memetic.solution_edits import add_reloads, add_route, remove_jobs
from problems.routing.memetic.union_find import root_of


@inner
def partition_crossover(
    model: Model, search: SearchState, scratch: CrossoverScratch, parent: Array, donor: Array
) -> bool:
    """Make the child of two feasible rows the current solution. Return if it beats `parent`."""
    stops, groups, is_tried = len(model.stops), scratch.starts, scratch.taken
    load(model, search, parent)
    list_allowed_depots(model, search)
    for stop in range(stops):
        groups[stop], is_tried[stop] = stop, False
    for genes in (parent, donor):
        for position in range(_served(genes, stops) - 1):
            if not genes[stops + position]:
                one, other = int(genes[position]), int(genes[position + 1])
                groups[root_of(groups, other)] = root_of(groups, one)
    search.control[0].effort += 20 * stops

    improved = False
    served = _served(donor, stops)
    for position in range(stops):
        stop = int(donor[position])
        following, slot = search.nodes[stop].next, search.nodes[stop].slot
        is_end, group = following >= stops, root_of(groups, stop)
        if slot == NONE or position >= served:
            agrees = slot == NONE and position >= served
        elif donor[stops + position]:
            is_same = search.routes[slot].depot == donor[stops + position] - 1
            agrees = is_end and (is_same or not has(model, VEHICLE_TYPES))
        else:
            agrees = following == donor[position + 1] or (is_end and following != stops + slot)
        if not (agrees or is_tried[group]):
            is_tried[group], before = True, _ranking_key(model, search)
            _take_group(model, search, groups, group, donor, True)
            if _ranking_key(model, search) < (before[0], before[1], before[2] * (1 - 1e-12)):
                improved = True
            else:
                _take_group(model, search, groups, group, parent, False)
    return improved


@inner
def _served(genes: Array, stops: int) -> int:
    served = stops
    while served and not genes[stops + served - 1]:
        served -= 1
    return served


@inner
def _ranking_key(model: Model, search: SearchState) -> tuple[float, int, float]:
    totals = search.totals[0]
    missing = totals.unserved if has(model, VEHICLE_TYPES) else len(model.stops) - totals.served
    faults = math.inf if totals.infeasible_routes + totals.overloaded_depots else float(missing)
    return faults, totals.routes if model.scalars.primary == ROUTES else 0, full_cost(model, search)


@inner
def _take_group(
    model: Model, search: SearchState, groups: Array, group: int, genes: Array, is_donor: bool
) -> None:
    """Serve the group's stops as `genes` does."""
    stops, first = len(model.stops), 0
    for slot in range(search.totals[0].slots):
        if search.routes[slot].size and root_of(groups, search.nodes[stops + slot].next) == group:
            remove_jobs(model, search, slot, NONE)
    for last in range(stops):
        if genes[stops + last]:
            if root_of(groups, int(genes[last])) == group:
                route, depot = genes[first : last + 1], int(genes[stops + last]) - 1
                if is_donor:
                    add_donor_route(model, search, genes, first, last, not len(model.points))
                else:
                    add_reloads(model, search, add_route(model, search, route, depot), genes)
            first = last + 1
    search.control[0].effort += stops
