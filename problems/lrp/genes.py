"""The row of genes that the algorithms of `lrp` and `hdm-lrp` share.

With n customers a row has 2n numbers:

- the tour: the served customers, route after route, and then the unserved;
- the ends: for each position in the tour, 0, or the depot (from 1) of the route that ends there.

A depot is open if it has a route.
"""

import math

import numpy as np

from problems.jit.decorators import kernel
from problems.lrp.instance import LrpInstance
from problems.population import Array
from problems.routing.giant_tour import tour_and_ends
from problems.solution import Solution

GENE = np.uint16
"""The type of a gene wherever it fits, as in every instance that the algorithm `paper` takes."""
GENES_PER_CUSTOMER = 2


def gene_type(customers: int) -> type[np.uint16 | np.uint32]:
    """The type of the genes and traits of an instance with so many customers."""
    return GENE if customers <= np.iinfo(GENE).max else np.uint32


def routes_of(genes: Array) -> list[tuple[int, list[int]]]:
    """Each route's depot and customers, all from 0, by depot."""
    tour, ends = genes.reshape(GENES_PER_CUSTOMER, -1).tolist()
    routes, start = [], 0
    for end, depot in enumerate(ends, start=1):
        if depot:
            routes.append((depot - 1, tour[start:end]))
            start = end
    return sorted(routes)


def decode(instance: LrpInstance, genes: Array) -> Solution:
    routes, demands = routes_of(genes), instance.demands.tolist()
    loads: dict[int, list[float]] = {}
    for depot, stops in routes:
        loads.setdefault(depot, []).extend(demands[stop] for stop in stops)
    return Solution.model_validate(
        {
            "depots": [
                instance.atlas.depot(instance.depot_ids[depot], instance.depot_points[depot])
                | {"load": math.fsum(amounts)}
                for depot, amounts in loads.items()
            ],
            "routes": [
                {
                    "depot": instance.depot_ids[depot],
                    "load": math.fsum(demands[stop] for stop in stops),
                    "stops": [{"id": instance.ids[stop]} for stop in stops],
                }
                for depot, stops in routes
            ],
        }
    )


def encode(instance: LrpInstance, solution: Solution) -> Array:
    numbers = {name: number for number, name in enumerate(instance.ids)}
    return tour_and_ends(solution, numbers, instance.depot_ids).astype(gene_type(len(numbers)))


def traits(genes: Array) -> Array:
    """Per customer, its two neighbours and its depot, all from 1; zeros if it is unserved.

    These do not depend on the order of routes, or on a route's direction.
    """
    customers = genes.shape[1] // GENES_PER_CUSTOMER
    result = np.zeros((len(genes), customers, 3), gene_type(customers))
    _fill_traits(genes, result)
    return result.reshape(len(genes), -1)


@kernel
def _fill_traits(genes: Array, result: Array) -> None:
    customers = result.shape[1]
    for row in range(len(genes)):
        tour, ends = genes[row, :customers], genes[row, customers:]
        depot = 0
        for position in range(customers - 1, -1, -1):
            if ends[position]:
                depot = ends[position]
            if depot:
                before = 0 if position == 0 or ends[position - 1] else tour[position - 1] + 1
                after = 0 if ends[position] else tour[position + 1] + 1
                trait = result[row, tour[position]]
                trait[0], trait[1], trait[2] = min(before, after), max(before, after), depot
