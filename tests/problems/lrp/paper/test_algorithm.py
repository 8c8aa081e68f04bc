"""The steps of section 3.5, tested through `create` and `evolve`."""

import math
from itertools import pairwise

import numpy as np
import pytest

from problems import InputError, get_problem
from problems.lrp.genes import routes_of
from tests.problems.lrp.paper.harness import instance_of, row_of

pytestmark = pytest.mark.kernels

PROBLEM = get_problem("lrp")
_RNG = np.random.default_rng(1)
INSTANCE = instance_of(
    _RNG.uniform(0, 100, (40, 2)), _RNG.uniform(0, 100, (10, 2)), vehicle_capacity=7
)
NO_MUTATION = {"displacement": 0, "customer_swap": 0}


def start(instance=INSTANCE, **parameters):
    kind = PROBLEM.algorithm("paper")
    algorithm = kind(instance, kind.parameter_class(**{"population": 60} | parameters))
    return algorithm, algorithm.create(np.random.SeedSequence(0))


def distinct(population):
    return len(np.unique(PROBLEM.traits(population.genes), axis=0))


def test_the_greedy_start_fills_vehicles_from_one_facility_by_nearest_neighbours():
    _, population = start(greedy_start=1, three_opt_interval=0, population=10)
    used_depots = set()
    for row in population.genes:
        [facility] = {depot for depot, _ in routes_of(row)}
        used_depots.add(facility)
        tour = row[:40].tolist()
        for position, customer in enumerate(tour):
            here = (
                INSTANCE.points[tour[position - 1]]
                if position % 7
                else INSTANCE.depot_points[facility]
            )
            assert customer == min(
                tour[position:], key=lambda c: math.dist(here, INSTANCE.points[c])
            )
    assert len(used_depots) == 10


def test_the_other_start_serves_each_customer_from_the_nearest_open_facility():
    _, population = start(greedy_start=0)
    for routes in map(routes_of, population.genes):
        sites = {depot: INSTANCE.depot_points[depot] for depot, _ in routes}
        for depot, stops in routes:
            for point in INSTANCE.points[stops]:
                assert depot == min(sites, key=lambda d: math.dist(sites[d], point))


def test_the_routes_of_the_start_are_improved():
    assert start()[1].objectives.mean() < start(three_opt_interval=0)[1].objectives.mean()


def test_breeding_makes_no_duplicates_and_loses_no_better_solution():
    algorithm, population = start(**NO_MUTATION, three_opt_interval=0)
    for _ in range(20):
        before = np.sort(population.objectives[:, 0])
        algorithm.evolve(population, 1)
        assert distinct(population) == 60
        assert (population.objectives[:, 0] <= before).all()
    assert population.offspring == 20 * 30


@pytest.mark.parametrize(("reading", "divisor"), [("previous", math.sqrt(24)), ("first", 1)])
def test_the_tolerance_starts_at_two_percent_of_the_best_start(reading, divisor):
    algorithm, population = start(tolerance_from=reading)
    first = 0.02 * population.objectives.min()
    algorithm.evolve(population, 4)
    assert population.memory["progress"]["tolerance"] == pytest.approx(first / divisor)


@pytest.mark.parametrize("tolerance", [0, 1])
def test_only_a_tolerance_lets_a_mutation_worsen_the_best(tolerance):
    algorithm, population = start(tolerance=tolerance, tolerance_decay=0, customer_swap=1)
    bests = [population.objectives.min()]
    for _ in range(20):
        algorithm.evolve(population, 1)
        bests.append(population.objectives.min())
    assert any(later > earlier + 1e-9 for earlier, later in pairwise(bests)) == (tolerance > 0)
    assert population.archive.objectives[0, 0] <= min(bests)


def test_the_search_stops_after_fifty_generations_without_a_better_solution():
    algorithm, population = start(tolerance=0)
    best, improved_at = math.inf, 0
    while population.converged_at is None:
        algorithm.evolve(population, 1)
        if population.objectives.min() < best - 1e-9:
            best, improved_at = population.objectives.min(), population.generation
    assert population.converged_at == improved_at + 50

    made = population.offspring
    algorithm.evolve(population, 10)
    assert population.offspring == made
    population.converged_at = None  # As an island does for a migrant.
    algorithm.evolve(population, 10)
    assert (population.offspring > made, population.converged_at) == (True, None)


def test_without_patience_the_search_never_stops():
    algorithm, population = start(instance_of([(1, 1)], [(0, 0)]), patience=0)
    algorithm.evolve(population, 200)
    assert (algorithm.stops_itself, population.converged_at) == (False, None)


def test_a_migrant_is_kept_even_if_a_mutation_worsens_it():
    algorithm, other_island = start()
    algorithm.evolve(other_island, 300)
    algorithm, population = start(tolerance=10, displacement=1, customer_swap=1)
    for own, migrant in zip(population.rows, other_island.archive, strict=True):
        own[-1] = migrant[0]
    algorithm.evolve(population, 1)
    assert population.archive.objectives[0, 0] <= other_island.archive.objectives[0, 0]


def test_only_the_binary_representation_breeds_infeasible_solutions():
    for representation, infeasible in (("facility-route", False), ("binary", True)):
        algorithm, population = start(representation=representation, penalty=0.5)
        algorithm.evolve(population, 50)
        assert population.violation.any() == infeasible
        assert population.archive.violation[0] == 0


def test_a_known_optimum_is_found():
    corners = [(x + across, up) for x in (0, 1000) for across in (0, 3) for up in (4, 8)]
    instance = instance_of(corners, [(0, 0), (500, 0), (1000, 0)])
    algorithm, population = start(instance)
    algorithm.evolve(population, 200)
    assert population.archive.objectives[0, 0] == pytest.approx(2 * (110 + 4 + 4 + 3 + 4 + 5))
    optimum = row_of([(0, [0, 1, 3, 2]), (2, [4, 5, 7, 6])], 8)
    assert np.array_equal(*PROBLEM.traits(np.array([optimum, population.archive.genes[0]])))


def test_demands_that_cannot_be_packed_leave_the_fewest_out():
    instance = instance_of([(1, 0), (2, 0), (3, 0)], [(0, 0), (4, 0)], demands=6, capacities=10)
    algorithm, population = start(instance)
    algorithm.evolve(population, 10)
    genes, objectives, _ = population.archive
    solution = PROBLEM.checked_solution(instance, genes[0], objectives[0])
    assert not solution.feasible
    assert solution.violations == ['Customer "2" is not visited.']


def test_a_population_that_would_not_fit_in_memory_is_refused():
    with pytest.raises(InputError, match="Set population to 3,333 or less"):
        start(instance_of([(0, 0)] * 10_000, [(0, 0)]), population=10_000)
