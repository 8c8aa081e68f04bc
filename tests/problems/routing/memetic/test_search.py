"""What `memetic` finds, against optima that are worked out in other ways."""

import math
from functools import cache
from itertools import pairwise, permutations, product

import numpy as np
import pytest

from problems import get_problem
from problems.lrp.kernel_tables import lengths_of
from tests import tables
from tests.problems.lrp.cases import prodhon
from tests.problems.mcvrp.cases import file_of
from tests.problems.routing.memetic.harness import generated, read, solutions
from tests.support import instance_of

pytestmark = pytest.mark.kernels


def partitions(items):
    if not items:
        yield []
        return
    first, *rest = items
    for groups in partitions(rest):
        yield [(first,), *groups]
        for place, group in enumerate(groups):
            yield [*groups[:place], (first, *group), *groups[place + 1 :]]


def least_cost(instance, customers):
    """Of a location-routing instance, by trying every grouping and every choice of depots."""
    lengths, count = lengths_of(instance), len(instance.ids)

    @cache
    def tour(depot, group):
        trips = ([count + depot, *order, count + depot] for order in permutations(group))
        return instance.route_cost + min(sum(lengths[leg] for leg in pairwise(t)) for t in trips)

    best = math.inf
    for groups in partitions(list(customers)):
        loads = [instance.demands[list(group)].sum() for group in groups]
        if max(loads, default=0) > instance.vehicle_capacity:
            continue
        for homes in product(range(len(instance.depot_ids)), repeat=len(groups)):
            supplied = np.bincount(np.array(homes, int), loads, len(instance.depot_ids))
            if (supplied <= instance.depot_capacities).all():
                opening = instance.depot_costs[list(set(homes))].sum()
                best = min(best, opening + sum(map(tour, homes, groups)))
    return best


def tight_depots(seed, customers):
    rng = np.random.default_rng(seed)
    demands = rng.integers(5, 16, customers).tolist()
    capacities = [sum(demands[:2]), sum(demands[2:]), sum(demands) // 2]
    places = rng.integers(0, 200, (customers + 3, 2)).tolist()
    return prodhon(places[3:], demands, places[:3], capacities)


@pytest.mark.parametrize("seed", range(8))
def test_depots_and_routes_are_optimal_when_capacities_are_tight(seed):
    problem, instance = read("lrp", tight_depots(seed, 6))
    [found] = solutions(problem, instance)
    assert found.objectives["cost"] == pytest.approx(least_cost(instance, range(6)))


@pytest.mark.parametrize("seed", range(4))
def test_the_whole_front_is_found_with_its_non_convex_parts(seed):
    problem, instance = read("hdm-lrp", tight_depots(seed, 5))
    costs = [math.inf] * 6
    for served in product((False, True), repeat=5):
        cost = least_cost(instance, np.flatnonzero(served))
        costs[served.count(False)] = min(costs[served.count(False)], cost)
    front = {n: cost for n, cost in enumerate(costs) if cost < min(costs[:n], default=math.inf)}
    found = {
        s.objectives["unserved"]: s.objectives["cost"] for s in solutions(problem, instance, 80)
    }
    assert found == pytest.approx(front)


def test_movable_depots_end_on_the_medians():
    """Each customer fills a vehicle. A square's median is its centre, and a row's its middle."""
    square, row = [(0, 0), (0, 2), (2, 0), (2, 2)], [(500, 1), (501, 1), (509, 1)]
    instance = instance_of(square + row, capacity=1)
    [found] = solutions(get_problem("continuous-lrp"), instance)
    assert sorted(d.point for d in found.depots) == [pytest.approx((1, 1), abs=1e-4), (501, 1)]
    assert found.objectives["cost"] == pytest.approx(270 + 8 * math.sqrt(2) + 18)


@pytest.mark.parametrize("weights", [(1, 1), (1, 0), (3, 1), (1, 2)])
@pytest.mark.parametrize("seed", range(3))
def test_one_vehicle_matches_the_exact_method(seed, weights):
    options = dict(zip(("travel_weight", "waiting_weight"), weights, strict=True))
    problem, instance = generated("sv-pdptw", seed, options, requests=6, service=seed)
    proof = problem.exact(instance, problem.exact.parameter_class()).solve(math.inf)
    assert solutions(problem, instance)[0].objectives["cost"] == pytest.approx(proof.objectives[0])


@pytest.mark.parametrize("unit", [0, 100])
@pytest.mark.parametrize("seed", range(3))
def test_compartments_match_the_exact_method(seed, unit):
    problem, instance = generated("mcvrp", seed, {"compartment_unit": unit}, customers=5)
    proof = problem.exact(instance, problem.exact.parameter_class(warm_starts=0)).solve(math.inf)
    [found] = solutions(problem, instance)
    assert found.objectives["distance"] == pytest.approx(proof.objectives[0])


def test_a_fleet_with_no_room_to_spare_is_packed():
    rng = np.random.default_rng(0)
    cuts = (np.sort(rng.choice(np.arange(1, 100), 3, replace=False)) for _ in range(6))
    supplies = rng.permutation(np.concatenate([np.diff([0, *cut, 100]) for cut in cuts]))
    points = rng.integers(0, 100, (25, 2)).tolist()
    problem, instance = read("mcvrp", file_of(supplies[:, None].tolist(), points, vehicles=6))
    assert len(solutions(problem, instance, 150)[0].routes) == 6


def test_fewer_vehicles_are_preferred_to_a_shorter_distance():
    few, short = (
        solutions(*generated("pdptw", 1, {"objective": objective}, requests=40), 200)[0].objectives
        for objective in ("vehicles", "distance")
    )
    assert few["vehicles"] <= math.ceil(40 / 7) < short["vehicles"]  # The generator's own fleet.
    assert short["distance"] < few["distance"]


def test_a_front_of_requests_runs_from_one_vehicle_to_no_tardiness():
    front = solutions(*generated("md-pdptw", 0, requests=15), 200)
    assert front[0].objectives["tardiness"] == 0
    fleets = {solution.objectives["vehicles"] for solution in front}
    assert fleets == set(range(1, int(max(fleets)) + 1))


@pytest.mark.parametrize(
    ("name", "file", "objectives"),
    [
        ("lrp", "lrp/prodhon/coord50-5-1.dat", [90111]),
        ("mcvrp", "cvrp/E-n51-k5.vrp", [521]),
        ("pdptw", "pdptw/lilim100/lr104.txt", [9, 1013.39]),
        ("pdptw", "pdptw/sartori100/ber-n100-3.txt", [3, 713]),
    ],
)
@pytest.mark.slow
def test_best_known_solutions_are_reached(public_data, name, file, objectives):
    problem = get_problem(name)
    [found] = solutions(problem, problem.read(public_data / file, problem.option_class()), 1500)
    assert list(found.objectives.values()) == pytest.approx(objectives, rel=0.01)


def test_rebuilding_a_long_late_route_takes_bounded_work():
    rng, rows = np.random.default_rng(0), [["kind", "request", "x", "y", "earliest", "latest"]]
    rows.append(["depot", "", 0, 0])
    for request in range(200):
        for kind, slack in (("pickup", 120), ("delivery", 240)):
            rows.append(
                [kind, request, *rng.uniform(0, 50, 2), 180 * request, 180 * request + slack]
            )
    kind = get_problem("sv-pdptw").algorithm("memetic")
    search = kind(tables.read("sv-pdptw", rows), kind.parameter_class(mutation=1))
    population = search.create(np.random.SeedSequence(0))
    population.horizon, overruns = 300, []
    for _ in range(300):
        search.evolve(population, 1)
        overruns.append(population.memory["work.state"]["effort"][0] / 1e6 - population.generation)
    assert 5 < max(overruns) < 200, max(overruns)  # In generations.
