"""The paper's worked examples, and what each operator must preserve."""

from collections import Counter
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from problems.jit.rng import random_state
from problems.md_pdptw.kernel_tables import tables_of
from problems.md_pdptw.paper import operators, routes
from problems.md_pdptw.paper.grouping import group_couples
from problems.md_pdptw.paper.scratch import allocate_scratch
from tests.problems.md_pdptw.cases import PROBLEM, read
from tests.problems.pdptw.files import li_lim, table

pytestmark = pytest.mark.kernels

SEEDS = st.integers(0, 2**32)

# Section 5.2.1: C1 to C18, each as the paper writes it, with the delivery first.
DELIVERIES = [7, 3, 13, 5, 18, 1, 11, 26, 31, 15, 25, 20, 2, 27, 17, 21, 29, 28]
PICKUPS = [34, 4, 23, 6, 8, 12, 19, 33, 14, 16, 36, 35, 22, 10, 24, 9, 32, 30]
FIGURE_3 = [[4, 5, 10, 11, 18, 2, 6], [3, 7, 14, 12, 15, 9], [17, 8, 13, 16, 1]]
FLEETS = [3, 2, 2]
FIGURE_6 = [
    [8, 12, 5, 15, 18, 36, 25, 1, 6, 16],
    [3, 30, 4, 28],
    [24, 17, 35, 14, 10, 31, 11, 19, 20, 23, 27, 13],
    [32, 22, 2, 34, 29, 7],
    [9, 21, 33, 26],
]
# As section 5.3.1 tells it: 6, 16, 4 and 19 go before 5, 15, 3 and 11.
FIGURE_7 = [
    [8, 12, 6, 5, 16, 15, 18, 36, 25, 1],
    [4, 3, 30, 28],
    [24, 17, 35, 14, 10, 31, 19, 11, 20, 23, 27, 13],
    *FIGURE_6[3:],
]


@pytest.fixture
def example():
    """The paper's 18 couples and three depots, with the loads and capacity of section 5.3.2."""
    rows = {0: "0 0 0 0 0 99 0 0 0"}
    for pickup, delivery in zip(PICKUPS, DELIVERIES, strict=True):
        rows[pickup] = f"{pickup} {pickup} 0 40 0 99 0 0 {delivery}"
        rows[delivery] = f"{delivery} {delivery} 0 -40 0 99 0 {pickup} 0"
    text = "\n".join(["7 80 1", *(rows[node] for node in sorted(rows))])
    return read(text, table(*(f"{37 + n},{n},0,{fleet}" for n, fleet in enumerate(FLEETS))))


def rng_of(seed):
    return random_state(np.random.SeedSequence(seed))


def corrected(correction, tables, nodes):
    route = np.array(nodes, np.int32)
    correction(tables, route, allocate_scratch(tables))
    return route.tolist()


def test_the_precedence_correction_turns_figure_6_into_figure_7(example):
    tables = tables_of(example)
    assert [corrected(routes.correct_precedence, tables, r) for r in FIGURE_6] == FIGURE_7


def test_the_capacity_correction_leaves_two_loads_on_board_in_figure_7(example):
    """The paper's Figure 8 was not at hand: these follow from its rule, as the docs read it."""
    assert [corrected(routes.correct_capacity, tables_of(example), r) for r in FIGURE_7] == [
        [8, 12, 1, 6, 5, 16, 15, 18, 36, 25],
        [4, 3, 30, 28],
        [24, 17, 35, 14, 31, 10, 27, 19, 11, 20, 23, 13],
        [32, 22, 2, 34, 29, 7],
        [9, 21, 33, 26],
    ]


@given(loads=st.lists(st.integers(0, 30), min_size=1, max_size=8), data=st.data())
def test_the_corrections_make_any_order_valid_and_leave_a_valid_one_alone(loads, data):
    instance = read(li_lim([(0, 0, 1, 1, load) for load in loads]))
    tables, nodes = tables_of(instance), list(range(1, 2 * len(loads) + 1))

    def valid(route):
        ordered = all(route.index(p) < route.index(p + 1) for p in nodes[::2])
        return ordered and max(accumulate(instance.file.demands[route])) <= 30

    mixed = data.draw(st.permutations(nodes))
    route = corrected(routes.correct_precedence, tables, mixed)
    assert [n for n in route if n % 2 == 0] == [n for n in mixed if n % 2 == 0]
    route = corrected(routes.correct_capacity, tables, route)
    assert sorted(route) == nodes
    assert valid(route)
    assert (route == mixed) == valid(mixed)


@pytest.mark.parametrize(
    ("whole_fleet", "published"),
    [(True, [(3, 2, 2), (1, 5), (2, 3)]), (False, [(5, 2), (6,), (3, 2)])],
    ids=["figure 4", "figure 5"],
)
def test_figure_3_is_assigned_to_vehicles_in_its_order(example, whole_fleet, published):
    """Figures 4 and 5 give the third depot 4 of its 5 couples; Figure 6 has them all."""
    tables, rng = tables_of(example), rng_of(1)
    scratch = allocate_scratch(tables)
    scratch.bounds[1:] = 7, 13, 18
    pickups = [PICKUPS[couple - 1] for group in FIGURE_3 for couple in group]
    row = np.zeros(5 * 18, np.int32)
    row[-18:] = [sorted(PICKUPS).index(pickup) for pickup in pickups]
    seen = [set(), set(), set()]
    for _ in range(200):
        routes.build_routes(tables, row, whole_fleet, scratch, rng)
        solution, rest = PROBLEM.decode(example, row), iter(pickups)
        assert PROBLEM.check(example, solution).feasible
        for route in solution.routes:
            assigned = {str(next(rest)) for _ in route.stops[::2]}
            assert assigned <= {stop.id for stop in route.stops}
        for depot, shares in enumerate(seen):
            own = [route for route in solution.routes if route.depot == str(37 + depot)]
            shares.add(tuple(len(route.stops) // 2 for route in own))
    for shares, figure, fleet in zip(seen, published, FLEETS, strict=True):
        assert figure in shares
        assert set(map(len, shares)) == ({fleet} if whole_fleet else set(range(1, fleet + 1)))


def children_of(crossover, example, parent, donor, bounds, seeds):
    scratch = allocate_scratch(tables_of(example))
    scratch.bounds[:] = bounds
    for seed in seeds:
        child = np.array(parent, np.int32)
        crossover(child, np.array(donor, np.int32), scratch, rng_of(seed))
        yield tuple(child.tolist())


@pytest.mark.parametrize(
    ("crossover", "expected"),
    [
        (operators.one_point_crossover, "0321 0132 0123"),
        (operators.uniform_crossover, "0123 1023 2103 3120 0213 0321 0132 3210"),
    ],
)
def test_a_crossover_keeps_some_positions_and_fills_the_rest_in_order(example, crossover, expected):
    found = children_of(crossover, example, range(4), [3, 2, 1, 0], [0, 0, 4, 4], range(200))
    assert {"".join(map(str, child)) for child in found} == set(expected.split())


@given(
    parent=st.permutations(range(18)),
    donor=st.permutations(range(18)),
    cuts=st.lists(st.integers(0, 18), min_size=2, max_size=2).map(sorted),
    seed=SEEDS,
)
def test_no_operator_moves_a_couple_to_another_depot(example, parent, donor, cuts, seed):
    def groups(couples):
        return [sorted(group) for group in np.split(np.array(couples), cuts)]

    bounds = np.array([0, *cuts, 18])
    for crossover in (operators.one_point_crossover, operators.uniform_crossover):
        [child] = children_of(crossover, example, parent, donor, bounds, [seed])
        assert groups(child) == groups(parent)
        assert [*children_of(crossover, example, parent, parent, bounds, [seed])] == [(*parent,)]
    mutant = np.array(parent, np.int32)
    operators.swap_mutation(mutant, bounds, rng_of(seed))
    assert groups(mutant) == groups(parent)
    assert np.count_nonzero(mutant != parent) in ((0, 2) if 1 in np.diff(bounds) else (2,))


WEST, MIDDLE, EAST = (-9, 0, -8, 0, 1), (0, 1, 0, 2, 1), (9, 0, 8, 0, 1)


def grouped(requests, west, east, seed=0):
    instance = read(li_lim(requests), table(f"west,-10,0,{west}", f"east,10,0,{east}"))
    return group_couples(tables_of(instance), np.random.default_rng(seed)).tolist()


@pytest.mark.parametrize(
    ("requests", "fleets", "depot_of"),
    [
        ([WEST, EAST, (-1, 0, 5, 0, 1)], (1, 1), [0, 1, 1]),
        ([WEST, EAST], (0, 1), [1, 1]),
        ([MIDDLE, WEST], (5, 1), [1, 0]),
        ([MIDDLE, WEST, WEST, EAST], (5, 1), [0, 0, 0, 1]),
        ([MIDDLE, WEST, WEST, EAST], (2, 2), [1, 0, 0, 1]),
    ],
    ids=[
        "nearest",
        "no vehicles",
        "tie: no couple yet",
        "tie: more vehicles",
        "tie: fewer couples",
    ],
)
def test_couples_are_grouped_by_the_papers_rules(requests, fleets, depot_of):
    for seed in range(8):
        assert grouped(requests, *fleets, seed) == depot_of


def test_the_last_tie_is_broken_at_random():
    depot_of = Counter(grouped([MIDDLE, WEST, EAST], 2, 2, seed)[0] for seed in range(40))
    assert min(depot_of[0], depot_of[1]) >= 10
