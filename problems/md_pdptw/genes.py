"""The row of genes that this problem's algorithms share.

Routes are listed depot after depot. With r requests, a row has 5r whole numbers:

- the tour: all 2r nodes, route after route;
- the ends: for each position in the tour, 0, or the depot (from 1) of the route that ends there;
- the couples: all r requests, route after route, in any order within a route. The paper's GA
  inherits this order, and draws the rest anew.
"""

import math
from typing import Any

import numpy as np

from problems.jit.decorators import step
from problems.md_pdptw.checker import tardiness
from problems.md_pdptw.instance import MdPdptwInstance
from problems.population import Array
from problems.routing.giant_tour import successors
from problems.routing.pickup_delivery import checks, giant_tour
from problems.routing.pickup_delivery.depots import FleetDepot
from problems.solution import Solution

GENES_PER_REQUEST = 5


@step
def sections(row: Array) -> tuple[Array, Array, Array]:
    """Views of a row's tour, ends and couples."""
    nodes = 2 * (len(row) // GENES_PER_REQUEST)
    return row[:nodes], row[nodes : 2 * nodes], row[2 * nodes :]


def decode(instance: MdPdptwInstance, genes: Array) -> Solution:
    tour, ends, _ = sections.py_func(genes)  # type: ignore[attr-defined]
    routes = giant_tour.routes_of(instance.depots, tour, ends)
    records = [_route_record(instance, *route) for route in routes]
    return giant_tour.solution_of(instance.file, instance.depots, records)


def _route_record(instance: MdPdptwInstance, depot: FleetDepot, nodes: list[int]) -> dict[str, Any]:
    record = giant_tour.route_record(instance.file, depot, nodes)
    visits, _ = checks.route_timetable(instance.file, depot, nodes)
    for stop, visit in zip(record["stops"], visits, strict=True):
        stop["tardiness"] = tardiness(instance, visit)
    return record | {"tardiness": math.fsum(stop["tardiness"] for stop in record["stops"])}


def encode(instance: MdPdptwInstance, solution: Solution) -> Array:
    tour, ends = np.split(giant_tour.row_of(instance.file, instance.depots, solution), 2)
    return np.concatenate((tour, ends, couples_of(instance, tour)))


def couples_of(instance: MdPdptwInstance, nodes: Array) -> Array:
    """The requests in the order of their pickups, for a tour or for each row of tours."""
    file = instance.file
    requests = np.full(len(file.ids), -1, np.int32)
    requests[file.pairs[:, 0]] = np.arange(len(file.pairs))
    couples: Array = requests[nodes][requests[nodes] >= 0].reshape(*nodes.shape[:-1], -1)
    return couples


def traits(genes: Array) -> Array:
    orders, ends, _ = (part.T for part in sections.py_func(genes.T))  # type: ignore[attr-defined]
    return successors(orders, ends)
