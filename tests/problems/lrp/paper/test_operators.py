"""Each operator against the same step done on plain lists, and its totals against the checker."""

import math
from itertools import combinations, pairwise, permutations, product

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from problems.lrp.checker import check
from problems.lrp.genes import decode, traits
from problems.lrp.kernel_tables import tables_of
from tests.problems.lrp.paper import harness
from tests.problems.lrp.paper.harness import apply, instance_of, row_of

pytestmark = pytest.mark.kernels

CUSTOMERS, DEPOTS = 12, 4
_RNG = np.random.default_rng(0)
INSTANCE = instance_of(
    _RNG.uniform(0, 100, (CUSTOMERS, 2)),
    _RNG.uniform(0, 100, (DEPOTS, 2)),
    demands=_RNG.integers(1, 10, CUSTOMERS),
    capacities=30,
    vehicle_capacity=25,
)
TABLES = tables_of(INSTANCE)


@st.composite
def solutions(draw, least=2):
    tour = draw(st.permutations(range(CUSTOMERS)))[: draw(st.integers(least, CUSTOMERS))]
    cuts = sorted({0, len(tour), *draw(st.sets(st.integers(0, len(tour)), max_size=5))})
    return [(draw(st.integers(0, DEPOTS - 1)), tour[start:end]) for start, end in pairwise(cuts)]


def some(count):
    return st.lists(st.integers(0, count - 1), min_size=1, unique=True)


def without(routes, donated):
    taken = {customer for _, stops in donated for customer in stops}
    return [(depot, [c for c in stops if c not in taken]) for depot, stops in routes]


def child_of(*arguments, **more):
    routes, totals = apply(TABLES, *arguments, **more)
    if routes is not None:
        verdict = check(INSTANCE, decode(INSTANCE, row_of(routes, CUSTOMERS)))
        assert totals["cost"] == pytest.approx(verdict.objectives["cost"], rel=1e-12)
        assert (totals["violation"] == 0) == verdict.feasible
    return routes


def normalised(routes):
    return sorted((depot, stops) for depot, stops in routes if stops)


def length(depot, stops):
    tour = [CUSTOMERS + depot, *stops, CUSTOMERS + depot]
    return sum(TABLES.costs[leg] for leg in pairwise(tour))


@given(solutions(), solutions(), st.integers(1, DEPOTS - 1))
def test_facility_crossover(one, other, cut):
    head = [route for route in one if route[0] < cut]
    tail = without([route for route in other if route[0] >= cut], head)
    assert child_of(harness.FACILITY_CROSSOVER, one, other, [cut]) == normalised(head + tail)


@given(solutions(), solutions(), some(DEPOTS))
def test_facility_reproduction(donor, receiver, facilities):
    donated = [route for route in donor if route[0] in facilities]
    expected = normalised(donated + without(receiver, donated))
    assert child_of(harness.FACILITY_REPRODUCTION, donor, receiver, facilities) == expected


@given(solutions(), solutions(), st.data())
def test_route_crossover(donor, receiver, data):
    pairs = list(zip(data.draw(some(len(donor))), data.draw(some(len(receiver))), strict=False))
    offered, replaced = zip(*pairs, strict=True)
    donated = [(receiver[position][0], donor[route][1]) for route, position in pairs]
    kept = [route for position, route in enumerate(receiver) if position not in replaced]
    expected = normalised(donated + without(kept, donated))
    assert child_of(harness.ROUTE_CROSSOVER, donor, receiver, offered, replaced) == expected


@given(solutions(), solutions(), st.data())
def test_route_reproduction_takes_the_closest_open_facility_with_room(donor, receiver, data):
    offered = data.draw(some(len(donor)))
    found = child_of(harness.ROUTE_REPRODUCTION, donor, receiver, offered)
    expected = without(receiver, [donor[route] for route in offered])
    for _, stops in (donor[route] for route in offered):
        loads = dict.fromkeys((depot for depot, _ in receiver), INSTANCE.demands[stops].sum())
        for depot, served in expected:
            loads[depot] += INSTANCE.demands[served].sum()
        if not (with_room := [(length(d, stops), d) for d, load in loads.items() if load <= 30]):
            assert found is None
            return
        expected.append((min(with_room)[1], stops))
    assert found == normalised(expected)


def assert_mutates(operator, solution, choices, tolerance, expected):
    """A feasible solution's mutant is made exactly if it is feasible and within the tolerance."""

    def judge(routes):
        verdict = check(INSTANCE, decode(INSTANCE, row_of(normalised(routes), CUSTOMERS)))
        return verdict.objectives["cost"], not any("over" in each for each in verdict.violations)

    (cost, fits), (new_cost, still_fits) = judge(solution), judge(expected)
    assume(fits and abs(new_cost - cost - tolerance) > 1e-9)
    made = still_fits and new_cost - cost <= tolerance
    assert child_of(operator, solution, a=choices, tolerance=tolerance) == (
        normalised(expected) if made else None
    )


TOLERANCES = st.sampled_from([math.inf, 20, 1])


@given(solutions(), st.data(), TOLERANCES)
def test_customer_swap(solution, data, tolerance):
    tour = [customer for _, stops in solution for customer in stops]
    one, other = data.draw(st.permutations(range(len(tour))))[:2]
    swap = {tour[one]: tour[other], tour[other]: tour[one]}
    expected = [(depot, [swap.get(c, c) for c in stops]) for depot, stops in solution]
    assert_mutates(harness.CUSTOMER_SWAP, solution, [one, other], tolerance, expected)


@given(solutions(), st.data(), TOLERANCES)
def test_displacement(solution, data, tolerance):
    source, target = (data.draw(st.integers(0, len(solution) - 1)) for _ in range(2))
    start, end = sorted(data.draw(st.permutations(range(len(solution[source][1]) + 1)))[:2])
    gap = data.draw(st.integers(0, len(solution[target][1])))
    moved, (depot, stops) = solution[source][1][start:end], solution[target]
    expected = without(solution, [(None, moved)])
    before, after = ([c for c in part if c not in moved] for part in (stops[:gap], stops[gap:]))
    expected[target] = (depot, before + moved + after)
    offset = sum(len(stops) for _, stops in solution[:source])
    choices = [offset + start, offset + end, target, gap]
    assert_mutates(harness.DISPLACEMENT, solution, choices, tolerance, expected)


@given(solutions(least=8))
def test_no_exchange_of_three_legs_improves_an_improved_route(solution):
    improved = child_of(harness.THREE_OPT, solution)
    assert normalised((d, sorted(s)) for d, s in improved) == normalised(
        (d, sorted(s)) for d, s in solution
    )
    assert child_of(harness.THREE_OPT, improved) == improved
    for depot, stops in improved:
        least = length(depot, stops) - 1e-9
        for i, j, k in combinations(range(len(stops) + 1), 3):
            for one, other in permutations((stops[i:j], stops[j:k])):
                for way, other_way in product((1, -1), repeat=2):
                    rival = stops[:i] + one[::way] + other[::other_way] + stops[k:]
                    assert length(depot, rival) >= least


@given(solutions(least=CUSTOMERS), solutions(), st.lists(st.integers(0, 10**6), max_size=8))
def test_any_string_of_bits_is_a_solution_and_an_unchanged_one_is_the_same(solution, other, bits):
    found = child_of(
        harness.ENCODE_AND_DECODE, solution, other, np.empty(CUSTOMERS, np.int64), bits
    )
    assert sorted(c for _, stops in found for c in stops) == list(range(CUSTOMERS))
    assert bits or found == sorted(solution)


@given(solutions(), solutions())
def test_duplicates_are_recognised_whatever_the_order_and_direction_of_routes(solution, other):
    def identifiers(routes):
        _, totals = apply(TABLES, harness.FACILITY_CROSSOVER, routes, routes, [1])
        return totals["fingerprint"], traits(row_of(routes, CUSTOMERS)[np.newaxis]).tolist()

    def plain(routes):
        return sorted((depot, min(stops, stops[::-1])) for depot, stops in routes)

    assert identifiers(
        [(depot, stops[::-1]) for depot, stops in reversed(solution)]
    ) == identifiers(solution)
    for own, others in zip(identifiers(solution), identifiers(other), strict=True):
        assert (own == others) == (plain(solution) == plain(other))
