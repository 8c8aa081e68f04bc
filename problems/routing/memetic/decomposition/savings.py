"""Building routes by the savings of Clarke & Wright (1964), between neighbouring stops only."""

import numpy as np

from problems.jit.decorators import kernel
from problems.population import Array
from problems.routing.memetic.decomposition.plan import Plan
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.search_state import NONE
from problems.routing.memetic.union_find import root_of
from problems.routing.metric import Metric

_NEIGHBOURS = 40
_BAND = 300
"""Stops join the construction in bands of this many, from the farthest inwards."""


def savings_plan(formulation: Formulation, homes: Array, sites: Array) -> Plan:
    """Route each stop from its depot in `homes`, or leave it unassigned if that is NONE."""
    stops, count = formulation.stops, len(homes)
    metric = formulation.costs.with_last(sites)
    links, parents, loads = np.full((count, 2), NONE), np.arange(count), stops["load"].copy()
    capacities = formulation.depots["vehicle_capacity"][homes]
    places, depots = stops["place"], formulation.first_depot + homes
    trips = metric.along(depots, places) + metric.along(places, depots)
    waiting = np.flatnonzero(homes != NONE)
    waiting, ends = waiting[np.argsort(-trips[waiting], kind="stable")], waiting[:0]
    lightest = loads.min()
    # No leg saves more than the round trip to its nearer stop. So the farthest stops go first, and
    # a route that has used up its neighbours finds new ones before other routes have taken them.
    for first in range(0, len(waiting), _BAND):
        ends = np.append(ends, waiting[first : first + _BAND])
        least = trips[waiting[first + _BAND]] if first + _BAND < len(waiting) else -np.inf
        while len(ends) > 1:
            pairs = _pairs_by_saving(formulation, metric, homes, ends, least)
            if not _merge(*pairs, metric.is_symmetric, capacities, links, parents, loads):
                break
            ends = ends[(links[ends] == NONE).any(axis=1)]
            roots = parents[ends]
            while (roots != parents[roots]).any():
                roots = parents[roots]
            ends = ends[loads[roots] + lightest <= capacities[ends]]

    tour, routes = np.empty((2, count), np.int64)
    served = _list_routes(links, metric.is_symmetric, homes, tour, routes)
    tour, sizes = tour[:served], np.bincount(routes[:served])
    return Plan.within_fleet(formulation, tour, sizes, homes[tour[sizes.cumsum() - 1]], sites)


def _pairs_by_saving(
    formulation: Formulation, metric: Metric, homes: Array, ends: Array, least: float
) -> tuple[Array, Array]:
    """Pairs of neighbours with the same depot, from the greatest saving down to `least`."""
    places, depots = formulation.stops["place"][ends], formulation.first_depot + homes[ends]
    outward, inward = metric.along(depots, places), metric.along(places, depots)
    nearest = metric.nearest(places, _NEIGHBOURS).astype(np.int32)
    savings = np.empty(nearest.shape)
    for rank, others in enumerate(nearest.T):
        saving = inward + outward[others] - metric.along(places, places[others])
        savings[:, rank] = np.where(depots == depots[others], saving, -np.inf)
    # With a small fleet, a merge is better than an unassigned stop even if it saves nothing.
    is_limited = len(formulation.shifts) < len(homes)
    useful = savings > -np.inf if is_limited else savings + formulation.scalars.route_cost >= 0
    order = np.flatnonzero(useful & (savings >= least))
    order = order[np.argsort(-savings.ravel()[order], kind="stable")]
    return ends[order // nearest.shape[1]], ends[nearest.ravel()[order]]


@kernel
def _merge(
    firsts: Array,
    seconds: Array,
    symmetric: bool,
    capacities: Array,
    links: Array,
    parents: Array,
    loads: Array,
) -> int:
    """Link each pair that can be linked, and return their number.

    `links` holds the two neighbours of each stop; unless `symmetric`, the one before comes first.
    `parents` is a union-find forest of the routes, and `loads` is valid at its roots.
    """
    merges = 0
    for pair in range(len(firsts)):
        one, other = firsts[pair], seconds[pair]
        side = 0 if symmetric and links[one, 1] != NONE else 1
        other_side = 1 if symmetric and links[other, 0] != NONE else 0
        if links[one, side] == NONE and links[other, other_side] == NONE:
            root, other_root = root_of(parents, one), root_of(parents, other)
            if root != other_root and loads[root] + loads[other_root] <= capacities[one]:
                links[one, side], links[other, other_side] = other, one
                parents[other_root] = root
                loads[root] += loads[other_root]
                merges += 1
    return merges


@kernel
def _list_routes(links: Array, symmetric: bool, homes: Array, tour: Array, routes: Array) -> int:
    """Write the stops in order, each with its route's number, and return how many there are."""
    served = route = 0
    for first in range(len(links)):
        is_end = links[first, 0] == NONE or (symmetric and links[first, 1] == NONE)
        if is_end and homes[first] != NONE:
            previous, stop = NONE, first
            while stop != NONE:
                tour[served], routes[served], served = stop, route, served + 1
                previous, stop = stop, links[stop, int(links[stop, 0] == previous)]
            links[previous] = previous  # The route must not be listed again from this end.
            route += 1
    return served
