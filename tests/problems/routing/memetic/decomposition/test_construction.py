"""The first plan, against plain versions of the same methods."""

from itertools import combinations, permutations

import numpy as np
import pytest

from problems import get_problem
from problems.jit.rng import random_state
from problems.routing.memetic.decomposition import concatenation
from problems.routing.memetic.decomposition.bisection import bisect
from problems.routing.memetic.decomposition.facility_location import Facilities, improve_locations
from problems.routing.memetic.decomposition.plan import Plan
from problems.routing.memetic.decomposition.supply_savings import supply_savings_plan
from problems.routing.memetic.neighbours import nearest_stops
from tests import tables
from tests.problems.routing.memetic.decomposition.instances import Case, table

pytestmark = pytest.mark.kernels


def plain_savings(costs, loads, capacity, symmetric):
    """Clarke and Wright's method on all pairs. The depot is the last place."""
    routes = {stop: [stop] for stop in range(len(loads))}
    pairs = permutations(range(len(loads)), 2)
    for one, other in sorted(pairs, key=lambda p: costs[p] - costs[p[0], -1] - costs[-1, p[1]]):
        first, second = routes[one], routes[other]
        if symmetric:
            first = first[::-1] if first[0] == one else first
            second = second[::-1] if second[-1] == other else second
        fits = other not in first and loads[first + second].sum() <= capacity
        saves = costs[one, -1] + costs[-1, other] >= costs[one, other]
        if fits and saves and (first[-1], second[0]) == (one, other):
            routes |= dict.fromkeys(first + second, first + second)
    return {frozenset(route) for route in routes.values()}


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_savings_on_neighbour_lists_that_hold_all_stops(seed, symmetric):
    case = Case(
        *table("mcvrp", seed, 36, 1, None if symmetric else "distances", vehicle_capacity=30)
    )
    costs = case.formulation.costs.full_matrix()
    if not symmetric:  # Equal savings could be taken in either order.
        costs += case.rng.random(costs.shape) / 100
    plan = case.first_plan()
    routes = {frozenset(route.tolist()) for route in np.split(plan.tour, plan.starts[1:])}
    assert routes == plain_savings(costs, case.formulation.stops["load"], 30, symmetric)


def test_savings_join_stops_that_are_not_neighbours_if_there_is_one_vehicle():
    plan = Case(*table("mcvrp", 0, 600, 1, vehicle_capacity=10_000, vehicles=1)).first_plan()
    assert plan.sizes.tolist() == [600]


@pytest.mark.parametrize("seed", range(5))
def test_facility_location_is_nearly_optimal(seed):
    rng = np.random.default_rng(seed)
    costs = np.linalg.norm(rng.random((9, 1, 2)) - rng.random((40, 2)), axis=2)
    opening, homes = rng.uniform(0.5, 1.5, 9), np.full(40, -1)
    facilities = Facilities(
        costs, np.ones(40), opening, homes, np.full(9, np.inf), np.zeros(9, int)
    )
    improve_locations(facilities, 500, 0.5, random_state(np.random.SeedSequence(seed)))
    sets = (list(each) for size in range(1, 10) for each in combinations(range(9), size))
    least = min(opening[each].sum() + costs[each].min(axis=0).sum() for each in sets)
    assert opening[np.unique(homes)].sum() + costs[homes, range(40)].sum() <= 1.02 * least


@pytest.mark.parametrize("count", [1, 2, 7, 32])
def test_bisection_gives_compact_groups_of_equal_weight(count):
    rng = np.random.default_rng(count)
    points, weights = rng.random((2000, 2)), rng.integers(1, 5, 2000)
    groups = bisect(points, weights, count, rng)
    assert np.bincount(groups, weights) == pytest.approx([weights.sum() / count] * count, rel=0.05)
    assert np.mean([points[groups == n].var(axis=0).sum() for n in range(count)]) < 0.4 / count


@pytest.mark.parametrize("most", [1, 5, 100])
def test_neighbours_are_sorted_by_round_trip_and_then_by_number(most):
    rng = np.random.default_rng(most)
    costs, places = rng.integers(0, 6, (20, 20)).astype(float), np.sort(rng.integers(0, 20, 30))
    found = nearest_stops(costs, costs.T.copy(), places, 20, most)
    for place in places:
        trips = np.where(places == place, -1, costs[place, places] + costs[places, place])
        assert found[place].tolist() == trips.argsort(kind="stable")[:most].tolist()


@pytest.mark.parametrize("options", [{}, {"compartment_unit": 10}, {"compartments": 1}])
def test_savings_with_compartments_serve_all_with_few_routes(options):
    rng = np.random.default_rng(0)
    rows = [["kind", "x", "y", "demand a", "demand b", "demand c"], ["depot", 50, 50, "", "", ""]]
    rows += [["", *rng.uniform(0, 100, 2), *rng.integers(0, 9, 3)] for _ in range(150)]
    instance = tables.read("mcvrp", rows, **{"vehicle_capacity": 200, "compartments": 2} | options)
    plan = supply_savings_plan((case := Case(get_problem("mcvrp"), instance)).formulation)
    assert plan.served == len(plan.tour)
    assert case.checked(plan).feasible
    assert len(plan.sizes) <= instance.quantities.sum() / 200 + 4


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("matrix", [None, "times"])
def test_concatenated_routes_keep_their_windows(matrix, seed, monkeypatch):
    monkeypatch.setattr(concatenation, "LONGEST_ROUTE", 0)
    speed = {} if matrix else {"speed": 15}
    case = Case(*table("pdptw", seed, 240, 2, matrix, vehicle_capacity=20, **speed))
    homes = case.rng.integers(2, size=120)
    singles = Plan(case.formulation, np.arange(240), np.full(120, 2), homes, np.empty((0, 2)))
    joined = concatenation.concatenated(singles)
    assert 2 < len(joined.sizes) < 30
    assert case.checked(joined).feasible
