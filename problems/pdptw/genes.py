"""The row of genes that this problem's algorithms share.

With m nodes besides the depot, a row has 2m whole numbers (int32):

- the tour: the file's nodes from 1, route after route, and then any that are not served;
- the ends: for each position in the tour, 0, or the depot (from 1) of the route that ends there.
"""

import numpy as np

from problems.pdptw.instance import PdptwInstance
from problems.population import Array
from problems.routing.giant_tour import successors
from problems.routing.pickup_delivery import giant_tour
from problems.solution import Solution


def decode(instance: PdptwInstance, genes: Array) -> Solution:
    routes = giant_tour.routes_of(instance.depots, *np.split(genes, 2))
    records = [giant_tour.route_record(instance.file, depot, nodes) for depot, nodes in routes]
    return giant_tour.solution_of(instance.file, instance.depots, records)


def encode(instance: PdptwInstance, solution: Solution) -> Array:
    return giant_tour.row_of(instance.file, instance.depots, solution)


def traits(genes: Array) -> Array:
    return successors(*np.split(genes, 2, axis=1))
