"""The row of genes that this problem's algorithms share.

With n customers a row has 4n numbers:

- the tour: all customers, route after route;
- the ends: for each place in the tour, 0, or the depot (from 1) of the route that ends there;
- x and y of each depot, then zeros.
"""

import math

import numpy as np

from problems.continuous_lrp.instance import ContinuousLrpInstance
from problems.jit.decorators import kernel, step
from problems.population import Array
from problems.routing.giant_tour import tour_and_ends
from problems.solution import Solution

GENES_PER_CUSTOMER = 4


@step
def sections(row: Array) -> tuple[Array, Array, Array]:
    """Views of a row's tour, ends and depot coordinates."""
    customers = len(row) // GENES_PER_CUSTOMER
    return row[:customers], row[customers : 2 * customers], row[2 * customers :]


def decode(instance: ContinuousLrpInstance, genes: Array) -> Solution:
    tour, ends, coordinates = sections.py_func(genes)  # type: ignore[attr-defined]
    last_places = np.flatnonzero(ends)
    routes = np.split(tour.astype(int), last_places[:-1] + 1)
    homes = ends[last_places].astype(int).tolist()
    depots = instance.from_plane(coordinates.reshape(-1, 2)[: max(homes)])
    return Solution.model_validate(
        {
            "depots": [instance.atlas.depot(str(n), at) for n, at in enumerate(depots, start=1)],
            "routes": [
                {
                    "depot": str(home),
                    "load": math.fsum(instance.demands[route]),
                    "stops": [{"id": instance.ids[customer]} for customer in route],
                }
                for home, route in sorted(zip(homes, routes, strict=True), key=lambda r: r[0])
            ],
        }
    )


def encode(instance: ContinuousLrpInstance, solution: Solution) -> Array:
    used = {route.depot for route in solution.routes if route.stops}
    depots = {depot.id: depot.point for depot in solution.depots if depot.id in used}
    numbers = {name: number for number, name in enumerate(instance.ids)}
    sites = instance.to_plane(np.array(list(depots.values())))
    sites = sites.clip(instance.plane.min(axis=0), instance.plane.max(axis=0))
    row = np.concatenate((tour_and_ends(solution, numbers, list(depots)), sites.ravel()))
    return np.pad(row, (0, GENES_PER_CUSTOMER * len(numbers) - len(row)))


def traits(genes: Array) -> Array:
    """Per customer, its two neighbours and its depot's x and y.

    These do not depend on the order of routes and depots, or on a route's direction.
    """
    described = np.empty((len(genes), genes.shape[1] // GENES_PER_CUSTOMER, 4))
    _describe(genes, described)
    return described.reshape(len(genes), -1)


@kernel
def _describe(genes: Array, described: Array) -> None:
    for individual in range(len(genes)):
        tour, ends, coordinates = sections(genes[individual])
        depot = 0
        for place in range(len(tour) - 1, -1, -1):
            if ends[place]:
                depot = int(ends[place]) - 1
            before = -1.0 if place == 0 or ends[place - 1] else tour[place - 1]
            after = -1.0 if ends[place] else tour[place + 1]
            trait = described[individual, int(tour[place])]
            trait[0], trait[1] = min(before, after), max(before, after)
            trait[2], trait[3] = coordinates[2 * depot], coordinates[2 * depot + 1]
