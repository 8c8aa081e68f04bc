"""Each operator against the same step done on plain lists, and its figures against the checker."""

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
def plans(draw, least=2):
    tour = draw(st.permutations(range(CUSTOMERS)))[: draw(st.integers(least, CUSTOMERS))]
    cuts = sorted({0, len(tour), *draw(st.sets(st.integers(0, len(tour)), max_size=5))})
    return [(draw(st.integers(0, DEPOTS - 1)), tour[start:end]) for start, end in pairwise(cuts)]


def some(count):
    return st.lists(st.integers(0, count - 1), min_size=1, unique=True)


def less(routes, gifts):
    taken = {customer for _, stops in gifts for customer in stops}
    return [(depot, [c for c in stops if c not in taken]) for depot, stops in routes]


def child_of(*arguments, **more):
    routes, tally = apply(TABLES, *arguments, **more)
    if routes is not None:
        verdict = check(INSTANCE, decode(INSTANCE, row_of(routes, CUSTOMERS)))
        assert tally["cost"] == pytest.approx(verdict.objectives["cost"], rel=1e-12)
        assert (tally["violation"] == 0) == verdict.feasible
    return routes


def tidy(routes):
    return sorted((depot, stops) for depot, stops in routes if stops)


def length(depot, stops):
    ring = [CUSTOMERS + depot, *stops, CUSTOMERS + depot]
    return sum(TABLES.costs[leg] for leg in pairwise(ring))


@given(plans(), plans(), st.integers(1, DEPOTS - 1))
def test_facility_crossover(one, other, cut):
    head = [route for route in one if route[0] < cut]
    tail = less([route for route in other if route[0] >= cut], head)
    assert child_of(harness.FACILITY_CROSSOVER, one, other, [cut]) == tidy(head + tail)


@given(plans(), plans(), some(DEPOTS))
def test_facility_reproduction(donor, receiver, facilities):
    gifts = [route for route in donor if route[0] in facilities]
    expected = tidy(gifts + less(receiver, gifts))
    assert child_of(harness.FACILITY_REPRODUCTION, donor, receiver, facilities) == expected


@given(plans(), plans(), st.data())
def test_route_crossover(donor, receiver, data):
    pairs = list(zip(data.draw(some(len(donor))), data.draw(some(len(receiver))), strict=False))
    offered, replaced = zip(*pairs, strict=True)
    gifts = [(receiver[place][0], donor[route][1]) for route, place in pairs]
    kept = [route for place, route in enumerate(receiver) if place not in replaced]
    expected = tidy(gifts + less(kept, gifts))
    assert child_of(harness.ROUTE_CROSSOVER, donor, receiver, offered, replaced) == expected


@given(plans(), plans(), st.data())
def test_route_reproduction_takes_the_closest_open_facility_with_room(donor, receiver, data):
    offered = data.draw(some(len(donor)))
    found = child_of(harness.ROUTE_REPRODUCTION, donor, receiver, offered)
    expected = less(receiver, [donor[route] for route in offered])
    for _, stops in (donor[route] for route in offered):
        loads = dict.fromkeys((depot for depot, _ in receiver), INSTANCE.demands[stops].sum())
        for depot, served in expected:
            loads[depot] += INSTANCE.demands[served].sum()
        if not (roomy := [(length(d, stops), d) for d, load in loads.items() if load <= 30]):
            assert found is None
            return
        expected.append((min(roomy)[1], stops))
    assert found == tidy(expected)


def assert_mutates(operator, plan, choices, allowance, expected):
    """A feasible plan's mutant is made exactly if it is feasible and within the allowance."""

    def judge(routes):
        verdict = check(INSTANCE, decode(INSTANCE, row_of(tidy(routes), CUSTOMERS)))
        return verdict.objectives["cost"], not any("over" in each for each in verdict.violations)

    (cost, fits), (new_cost, still_fits) = judge(plan), judge(expected)
    assume(fits and abs(new_cost - cost - allowance) > 1e-9)
    made = still_fits and new_cost - cost <= allowance
    assert child_of(operator, plan, a=choices, allowance=allowance) == (
        tidy(expected) if made else None
    )


ALLOWANCES = st.sampled_from([math.inf, 20, 1])


@given(plans(), st.data(), ALLOWANCES)
def test_customer_swap(plan, data, allowance):
    tour = [customer for _, stops in plan for customer in stops]
    one, other = data.draw(st.permutations(range(len(tour))))[:2]
    swap = {tour[one]: tour[other], tour[other]: tour[one]}
    expected = [(depot, [swap.get(c, c) for c in stops]) for depot, stops in plan]
    assert_mutates(harness.CUSTOMER_SWAP, plan, [one, other], allowance, expected)


@given(plans(), st.data(), ALLOWANCES)
def test_displacement(plan, data, allowance):
    source, target = (data.draw(st.integers(0, len(plan) - 1)) for _ in range(2))
    start, end = sorted(data.draw(st.permutations(range(len(plan[source][1]) + 1)))[:2])
    gap = data.draw(st.integers(0, len(plan[target][1])))
    moved, (depot, stops) = plan[source][1][start:end], plan[target]
    expected = less(plan, [(None, moved)])
    before, after = ([c for c in part if c not in moved] for part in (stops[:gap], stops[gap:]))
    expected[target] = (depot, before + moved + after)
    offset = sum(len(stops) for _, stops in plan[:source])
    choices = [offset + start, offset + end, target, gap]
    assert_mutates(harness.DISPLACEMENT, plan, choices, allowance, expected)


@given(plans(least=8))
def test_no_exchange_of_three_legs_improves_an_improved_route(plan):
    improved = child_of(harness.THREE_OPT, plan)
    assert tidy((d, sorted(s)) for d, s in improved) == tidy((d, sorted(s)) for d, s in plan)
    assert child_of(harness.THREE_OPT, improved) == improved
    for depot, stops in improved:
        least = length(depot, stops) - 1e-9
        for i, j, k in combinations(range(len(stops) + 1), 3):
            for one, other in permutations((stops[i:j], stops[j:k])):
                for way, other_way in product((1, -1), repeat=2):
                    rival = stops[:i] + one[::way] + other[::other_way] + stops[k:]
                    assert length(depot, rival) >= least


@given(plans(least=CUSTOMERS), plans(), st.lists(st.integers(0, 10**6), max_size=8))
def test_any_string_of_bits_is_a_plan_and_an_unchanged_one_is_the_same(plan, other, bits):
    found = child_of(harness.SPELL_AND_READ, plan, other, np.empty(CUSTOMERS, np.int64), bits)
    assert sorted(c for _, stops in found for c in stops) == list(range(CUSTOMERS))
    assert bits or found == sorted(plan)


@given(plans(), plans())
def test_copies_are_known_whatever_the_order_and_direction_of_routes(plan, other):
    def marks(routes):
        _, tally = apply(TABLES, harness.FACILITY_CROSSOVER, routes, routes, [1])
        return tally["fingerprint"], traits(row_of(routes, CUSTOMERS)[np.newaxis]).tolist()

    def plain(routes):
        return sorted((depot, min(stops, stops[::-1])) for depot, stops in routes)

    assert marks([(depot, stops[::-1]) for depot, stops in reversed(plan)]) == marks(plan)
    for own, others in zip(marks(plan), marks(other), strict=True):
        assert (own == others) == (plain(plan) == plain(other))
