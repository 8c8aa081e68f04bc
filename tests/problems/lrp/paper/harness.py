"""Runs single operators on solutions written as lists of (depot, customers), all from 0."""

import numpy as np

from problems.jit.decorators import kernel
from problems.lrp.genes import GENE, routes_of
from problems.lrp.instance import LrpInstance
from problems.lrp.paper import binary, operators
from problems.lrp.paper.representation import (
    allocate_individuals,
    individual_at,
    read_row,
    write_row,
)
from problems.lrp.paper.sorting import allocate_sorter
from problems.lrp.paper.three_opt import improve_routes

(
    FACILITY_CROSSOVER,
    FACILITY_REPRODUCTION,
    ROUTE_CROSSOVER,
    ROUTE_REPRODUCTION,
    CUSTOMER_SWAP,
    DISPLACEMENT,
    THREE_OPT,
    ENCODE_AND_DECODE,
) = range(8)
MADE = operators.MutationResult.MADE


def instance_of(points, depots, demands=1, capacities=1000, vehicle_capacity=1000):
    return LrpInstance(
        name="case",
        ids=tuple(str(n + 1) for n in range(len(points))),
        points=np.array(points, float),
        demands=np.full(len(points), demands, float),
        depot_ids=tuple(str(n + 1) for n in range(len(depots))),
        depot_points=np.array(depots, float),
        depot_capacities=np.full(len(depots), capacities, float),
        depot_costs=np.full(len(depots), 100.0),
        vehicle_capacity=vehicle_capacity,
        route_cost=10,
    )


def row_of(routes, customers):
    tour = [customer for _, stops in routes for customer in stops]
    ends = [end for depot, stops in routes for end in (*[0] * (len(stops) - 1), depot + 1)]
    unserved = sorted(set(range(customers)) - set(tour))
    return np.array(tour + unserved + ends + [0] * len(unserved), GENE)


def apply(tables, operator, one, other=(), a=(), b=(), tolerance=np.inf):
    """Return the child's routes and its totals, or two Nones. An array `a` may be written to."""
    customers = len(tables.customers)
    rows = np.array([row_of(routes, customers) for routes in (one, other, ())])
    individuals = allocate_individuals(tables, 3)
    space = np.empty(customers + 2, GENE), np.empty(max(customers, len(tables.depots)), np.int64)
    choices = np.asarray(a, np.int64), np.asarray(b, np.int64), float(tolerance)
    if not _apply(
        tables, individuals, rows, operator, *choices, allocate_sorter(customers), *space
    ):
        return None, None
    assert sorted(rows[2, :customers]) == list(range(customers))
    return routes_of(rows[2]), individuals.totals[2]


@kernel
def _apply(tables, individuals, rows, operator, a, b, tolerance, sorter, tour, numbers):
    one, other, child = (
        individual_at(individuals, 0),
        individual_at(individuals, 1),
        individual_at(individuals, 2),
    )
    read_row(tables, rows[0], one)
    read_row(tables, rows[1], other)
    made = True
    if operator == FACILITY_CROSSOVER:
        operators.facility_crossover(tables, one, other, child, a[0])
    elif operator == FACILITY_REPRODUCTION:
        operators.facility_reproduction(tables, one, other, child, a)
    elif operator == ROUTE_CROSSOVER:
        operators.route_crossover(tables, one, other, child, a, b)
    elif operator == ROUTE_REPRODUCTION:
        made = operators.route_reproduction(tables, one, other, child, a)
    elif operator == CUSTOMER_SWAP:
        made = operators.customer_swap(tables, one, child, a[0], a[1], tolerance) == MADE
    elif operator == DISPLACEMENT:
        made = operators.displacement(tables, one, child, a[0], a[1], a[2], a[3], tolerance) == MADE
    elif operator == THREE_OPT:
        improve_routes(tables, one, child, tour)
    else:  # The string goes to `a`, with the bits in `b` inverted.
        widths = binary.widths_for(one, other)
        binary.encode(one, widths, a, numbers)
        for bit in b:
            width = binary.code_width(widths)
            binary.flip_bit(a, width, bit % (width * len(a)))
        binary.decode(tables, a, widths, child, sorter, numbers[: len(a)])
    if made:
        write_row(child, rows[2])
    return made
