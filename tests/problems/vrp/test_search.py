"""The search under random combinations of rules, beside the checker and brute force."""

from dataclasses import replace

import numpy as np
import pytest

from problems.routing.memetic import algorithm
from problems.vrp.instance import Window
from problems.vrp.problem import PROBLEM
from tests.problems.routing.memetic.harness import generated
from tests.problems.vrp.brute_force import best_ranking, ranking
from tests.problems.vrp.random_instances import RULES, random_instance
from tests.problems.vrp.search import best_of, checked, searched

pytestmark = pytest.mark.kernels


def _ranking_of(instance, solution):
    served = {instance.stop_numbers[s.id] for route in solution.routes for s in route.stops}
    return ranking(instance, served, solution.objectives["cost"])


@pytest.mark.parametrize("seed", range(80))
def test_a_tiny_instance_gets_its_best_plan(seed):
    instance = random_instance(seed, 4)
    found = _ranking_of(instance, best_of(instance, searched(instance, 30)))
    assert found == pytest.approx(best_ranking(instance)), instance.name


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_alone_gets_the_best_plan(rule):
    instance = random_instance(RULES.index(rule), 4, [rule])
    found = _ranking_of(instance, best_of(instance, searched(instance, 20)))
    assert found == pytest.approx(best_ranking(instance))


@pytest.mark.parametrize("seed", range(30))
def test_the_checker_agrees_with_the_population(seed):
    instance = random_instance(seed, 40, RULES if seed < 3 else None)
    population = searched(instance, 20)
    for row in range(0, len(population.genes), 5):
        checked(instance, population.rows, row)


@pytest.mark.parametrize("seed", range(16))
def test_parts_of_a_shared_plan_keep_all_limits(seed, monkeypatch):
    monkeypatch.setattr(algorithm, "_is_divided", lambda _: True)
    instance = random_instance(seed, 200, RULES if seed < 2 else None)
    kind = PROBLEM.algorithm("memetic")
    search = kind(instance, kind.parameter_class())
    population = search.create(np.random.SeedSequence(seed))
    first, population.horizon = _ranking_of(instance, best_of(instance, population)), 12
    for _ in range(6):
        division = search.decomposition.divide(population, 3, 2)
        division.join([search.decomposition.improve(task) for task in division.tasks])
        checked(instance, population.rows, 1)
    assert _ranking_of(instance, best_of(instance, population)) <= first

    other = search.create(np.random.SeedSequence(seed + 1))
    other.genes[1], other.violation[1] = population.genes[0], population.violation[0]
    search.receive_migrants(other)
    if not population.violation[0]:
        assert best_of(instance, other).feasible
        assert other.objectives[0, 0] <= population.objectives[0, 0] * (1 + 1e-9)


def test_a_large_instance_without_rules_gets_the_fastest_moves():
    _, instance = generated("vrp", 0, customers=300)
    stops = tuple(replace(stop, windows=(Window(),)) for stop in instance.stops)
    kind = replace(instance.fleet[-1], distance_cost=1.0, count=300, numbers=tuple(range(300)))
    depots = tuple(replace(depot, window=Window()) for depot in instance.depots)
    instance = replace(instance, stops=stops, depots=depots, fleet=(kind,))
    search = PROBLEM.algorithm("memetic")
    assert search(instance, search.parameter_class()).formulation.is_capacitated
    assert best_of(instance, searched(instance, 20)).feasible
