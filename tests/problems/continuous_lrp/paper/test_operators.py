"""Each operator, with the validity pass after it, against the same step done on plain lists."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from problems.continuous_lrp.paper import operators
from problems.continuous_lrp.paper.kernel_tables import NEIGHBOURS, tables_of
from problems.continuous_lrp.paper.repair import make_valid
from problems.continuous_lrp.paper.representation import (
    allocate_individuals,
    individual_at,
    read_row,
    write_row,
)
from problems.jit.decorators import kernel
from tests.support import PROBLEM, instance_of, scattered

pytestmark = pytest.mark.kernels

CHAIN, SWAP, SPLICE, MOVE = range(4)


@kernel
def apply(tables, individuals, rows, operator, a, b, x, y, radius):
    donor, child = individual_at(individuals, 0), individual_at(individuals, 1)
    read_row(tables, rows[0], donor)
    make_valid(tables, donor, True)
    read_row(tables, rows[1], child)
    make_valid(tables, child, True)
    if operator == CHAIN:
        operators.insert_chain(tables, donor, a, b, child)
    elif operator == SWAP:
        operators.swap(tables, child, a, b)
    elif operator == SPLICE:
        operators.splice_depots(donor, child, a, b)
    else:
        operators.move_depot(tables, child, a, x, y, radius)
    cost = make_valid(tables, child, operator >= SPLICE)
    write_row(child, rows[1])
    return cost


def row(routes, depots):
    tour = [customer for route in routes for customer in route]
    genes = np.zeros(4 * len(tour))
    genes[: len(tour)] = tour
    genes[len(tour) - 1 + np.cumsum([len(route) for route in routes])] = len(depots)
    genes[2 * len(tour) :][: 2 * len(depots)] = np.ravel(depots)
    return genes


def child_of(instance, donor, receiver, operator, a, b=0, move=(0.0, 0.0, 0.0)):
    """The child's sorted routes and its depots, once the checker has confirmed its cost."""
    rows = np.array([row(*donor), row(*receiver)])
    individuals = allocate_individuals(2, len(instance.ids))
    cost = apply(tables_of(instance), individuals, rows, operator, a, b, *move)
    solution = PROBLEM.checked_solution(instance, rows[1], np.array([cost]))
    assert solution.feasible
    routes = sorted([int(stop.id) - 1 for stop in route.stops] for route in solution.routes)
    return routes, [(depot.x, depot.y) for depot in solution.depots]


def split(instance, routes):
    """Fill vehicles in order; a stop that does not fit begins a new route."""
    fitted = []
    for route in filter(None, routes):
        fitted.append([])
        for customer in route:
            if instance.demands[[*fitted[-1], customer]].sum() > instance.vehicle_capacity:
                fitted.append([])
            fitted[-1].append(customer)
    return sorted(fitted)


INSTANCE = scattered(14)
CENTRE = [tuple(INSTANCE.points.mean(axis=0))]
ROUTINGS = st.builds(
    lambda tour, cut: split(INSTANCE, [tour[:cut], tour[cut:]]),
    st.permutations(range(14)),
    st.integers(0, 14),
)


@given(ROUTINGS, ROUTINGS, st.booleans(), st.data())
def test_a_chain_goes_after_the_customer_nearest_its_start(donor, receiver, same_parents, data):
    receiver = donor if same_parents else receiver
    route = data.draw(st.sampled_from(donor))
    start = data.draw(st.integers(0, len(route) - 1))
    chain = route[start : data.draw(st.integers(start + 1, len(route)))]

    rest = [customer for customer in range(14) if customer not in chain]
    predecessor = min(
        rest, key=lambda other: math.dist(INSTANCE.points[other], INSTANCE.points[chain[0]])
    )
    expected = [
        [stop for c in stops if c in rest for stop in [c, *chain * (c == predecessor)]]
        for stops in receiver
    ]
    routes, _ = child_of(INSTANCE, (donor, CENTRE), (receiver, CENTRE), CHAIN, chain[0], len(chain))
    assert routes == split(INSTANCE, expected)


def test_a_chain_longer_than_the_list_of_neighbours_still_finds_the_nearest():
    length = NEIGHBOURS + 5
    line = instance_of([(x, 0) for x in range(length + 2)])
    chain, depots = list(range(length)), [(0, 0)]
    parent = ([chain, [length, length + 1]], depots)
    routes, _ = child_of(line, parent, parent, CHAIN, 0, length)
    assert routes == [[length, *chain, length + 1]]


@given(ROUTINGS, st.permutations(range(14)))
def test_a_swap_exchanges_two_customers(routes, order):
    one, other = order[:2]
    expected = [[{one: other, other: one}.get(c, c) for c in route] for route in routes]
    parent = (routes, CENTRE)
    assert child_of(INSTANCE, parent, parent, SWAP, one, other)[0] == split(INSTANCE, expected)


SQUARE = instance_of([(0, 0), (10, 0), (10, 10), (0, 10)])
SINGLES = [[0], [1], [2], [3]]


@pytest.mark.parametrize(
    ("kept", "skipped", "expected"),
    [
        (1, 1, [(1, 1), (9, 9), (1, 9)]),
        (2, 2, [(1, 1), (9, 1), (1, 9)]),
        (0, 2, [(1, 9)]),
        (2, 0, [(1, 1), (9, 1), (9, 9), (1, 9)]),  # (2, 2) wins no route, and is dropped.
        (0, 3, [(1, 1), (9, 1)]),  # No depot would be left.
    ],
)
def test_depot_lists_are_cut_at_a_point_each(kept, skipped, expected):
    donor, receiver = (SINGLES, [(2, 2), (9, 9), (1, 9)]), (SINGLES, [(1, 1), (9, 1)])
    assert child_of(SQUARE, donor, receiver, SPLICE, kept, skipped)[1] == expected


@pytest.mark.parametrize(
    ("move", "expected"),
    [((0.6, 0.8, 5.0), (5, 6)), ((0.6, 0.8, 50.0), (8, 10)), ((-1.0, 0.0, 9.0), (0, 2))],
)
def test_a_depot_stops_where_its_line_meets_the_border(move, expected):
    parent = (SINGLES, [(2, 2)])
    assert child_of(SQUARE, parent, parent, MOVE, 0, move=move)[1] == [pytest.approx(expected)]
