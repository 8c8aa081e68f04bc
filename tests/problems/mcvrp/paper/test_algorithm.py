"""The start, the replacement and the stopping rule of the paper's GA."""

import numpy as np
import pytest

from problems.mcvrp.genes import PRODUCT_BITS, tours_of
from problems.mcvrp.paper.algorithm import PaperAlgorithm, PaperParameters
from tests.problems.mcvrp.cases import CASES, PROBLEM, file_of, generated, read

pytestmark = pytest.mark.kernels


def start(instance=None, seed=0, **parameters):
    algorithm = PaperAlgorithm(instance or read(generated()), PaperParameters(**parameters))
    return algorithm, algorithm.create(np.random.SeedSequence(seed))


def scores(population):
    return list(zip(population.violation, population.objectives[:, 0].round(8), strict=True))


def test_no_two_individuals_have_the_same_fitness():
    algorithm, population = start()
    for generations in (0, 300, 3000):
        algorithm.evolve(population, generations)
        assert len(set(scores(population))) == 100


def test_savings_route_their_share_of_the_start():
    _, population = start(read(generated(customers=40, compartments=3)), savings_share=0.25)
    assert population.objectives[75:].max() < population.objectives[:75].min()


def test_a_child_that_beats_the_worst_replaces_any_one_below_the_average():
    algorithm, population = start(read(generated(compartments=3), vehicles=9))
    spared_the_worst = []
    for _ in range(300):
        before = population.objectives[:, 0].copy()
        algorithm.evolve(population, 1)
        changed = np.flatnonzero(population.objectives[:, 0] != before)
        assert len(changed) <= 1
        for row in changed:
            assert before[row] > before.mean()
            assert population.objectives[row, 0] < before.max()
            spared_the_worst.append(before[row] < before.max())
    assert 0.8 < np.mean(spared_the_worst) < 1


def test_artificial_vehicles_disappear():
    algorithm, population = start(read(generated(), compartment_unit=100, vehicles=2))
    assert population.violation.max() >= 1
    algorithm.evolve(population, 10_000)
    assert not population.violation.any()


def test_tours_are_opened_while_the_fleet_allows():
    """Two vehicles are shorter here, since the way between the customers is long."""
    text = file_of([[1], [1]], matrix=[[0, 1, 1], [1, 0, 9], [1, 9, 0]])
    for vehicles, best in ((1, 11), (2, 4)):
        algorithm, population = start(read(text, vehicles=vehicles))
        algorithm.evolve(population, 200)
        assert min(scores(population)) == (0, best)


@pytest.mark.parametrize(("swap", "inversion", "moves"), [(0, 0.01, False), (0.01, 0, True)])
def test_without_crossover_a_mutation_is_certain(swap, inversion, moves):
    def assignments():
        return {frozenset(map(frozenset, tours_of(row))) for row in population.genes}

    algorithm, population = start(crossover=0, swap=swap, inversion=inversion)
    first, rows = assignments(), population.genes.copy()
    algorithm.evolve(population, 100)
    assert (population.genes != rows).any(axis=1).sum() > 10
    assert bool(assignments() - first) == moves


def test_the_search_ends_when_the_best_is_unchanged_for_long_enough():
    algorithm, stepped = start(patience=150, savings_share=0)
    bests = [min(scores(stepped))]
    while stepped.converged_at is None:
        algorithm.evolve(stepped, 1)
        bests.append(min(scores(stepped)))
    assert stepped.converged_at == bests.index(bests[-1]) + 150 > 150

    _, whole = start(patience=150, savings_share=0)
    for _ in range(2):
        algorithm.evolve(whole, 10_000)
    assert whole.generation == 20_000
    assert whole.offspring == whole.converged_at == stepped.converged_at
    assert np.array_equal(whole.genes, stepped.genes)


def test_only_a_better_migrant_resets_the_patience():
    algorithm, population = start(patience=20)
    algorithm.evolve(population, 1000)
    children, population.converged_at = population.offspring, None
    algorithm.evolve(population, 10)
    assert (population.offspring, population.converged_at) == (children, 1000)

    unlimited, other_island = start(patience=0)
    unlimited.evolve(other_island, 20_000)
    assert (unlimited.stops_itself, other_island.offspring, other_island.converged_at) == (
        False,
        20_000,
        None,
    )
    for own, migrant in zip(population.rows, other_island.rows, strict=True):
        own[0] = migrant[other_island.objectives.argmin()]
    population.converged_at = None
    algorithm.evolve(population, 10)
    assert (population.offspring, population.converged_at) == (children + 10, None)


@pytest.mark.parametrize(
    ("case", "visited"), [("some without supply", {2, 4}), ("zero demand in a CVRP", {1, 2, 3, 4})]
)
def test_only_a_cvrp_visits_customers_without_supply(case, visited):
    _, population = start(read(CASES[case][0]), population=3)
    assert set((population.genes >> PRODUCT_BITS).ravel()) == {0, *visited}


@pytest.mark.parametrize(
    ("name", "unit", "optimum"), [("1_(01)", 0, 341.55), ("1_(01)", 100, 352.58)]
)
def test_a_published_optimum_is_found(public_data, name, unit, optimum):
    path = public_data / f"mcvrp/henke2015/10_3_3_{name}.dat"
    algorithm, population = start(PROBLEM.read(path, PROBLEM.option_class(compartment_unit=unit)))
    algorithm.evolve(population, algorithm.default_generations)
    assert min(scores(population)) == (0, pytest.approx(optimum, abs=0.005))
