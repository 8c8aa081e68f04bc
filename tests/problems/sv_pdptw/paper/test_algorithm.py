import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from problems.sv_pdptw.paper.algorithm import PaperAlgorithm
from problems.sv_pdptw.paper.parameters import PaperParameters
from tests.problems.sv_pdptw.cases import OPEN, PROBLEM, generated, li_lim, read

pytestmark = pytest.mark.kernels


def start(instance, seed=0, **parameters):
    algorithm = PaperAlgorithm(instance, PaperParameters(**{"crossover": "uox"} | parameters))
    return algorithm, algorithm.create(np.random.SeedSequence(seed))


def routes(population):
    return set(map(tuple, population.genes.tolist()))


def fitness(instance, genes):
    """Equation (5) with Table 1, from the timetable that users are shown."""
    file, [route] = instance.file, PROBLEM.decode(instance, genes).routes
    overload = sum(max(stop.load - file.capacity, 0) for stop in route.stops)
    lateness = sum(max(stop.arrival - file.latest[file.nodes[stop.id]], 0) for stop in route.stops)
    return route.travel + 2 * route.waiting + 50 * overload + 100 * lateness


@settings(max_examples=60)
@given(
    requests=st.sampled_from([1, 2, 7, 33]),
    crossover=st.sampled_from(PaperParameters.choices("crossover")),
    population=st.integers(2, 9),
    tournament=st.integers(1, 12),
    mutation_rate=st.sampled_from([0, 0.5, 1]),
)
def test_every_child_is_a_route_with_pickups_first(requests, **parameters):
    algorithm, population = start(read(generated(requests=requests)), **parameters)
    for _ in range(4):
        algorithm.evolve(population, 1)
        assert (np.sort(population.genes) == np.arange(1, 2 * requests + 1)).all()
        places = np.argsort(population.genes)
        assert (places[:, :requests] < places[:, requests:]).all()


def test_selection_follows_the_penalised_fitness():
    instance = read(generated(requests=4, window=150), waiting_weight=0)
    for seed in range(40):
        algorithm, population = start(
            instance, seed, population=4, tournament=200, crossover_rate=0
        )
        fittest = min(population.genes.tolist(), key=lambda genes: fitness(instance, genes))
        algorithm.evolve(population, 1)
        assert routes(population) == {tuple(fittest)}


@pytest.mark.parametrize(("weight", "route"), [(2, (2, 4, 1, 3)), (0, (1, 3, 2, 4))])
def test_the_search_has_its_own_weights(weight, route):
    """Serving the near request first saves travel, but means waiting for it."""
    text = li_lim((30, (1, 0), (50, 1000), (2, 0), OPEN), (30, (20, 0), OPEN, (21, 0), OPEN))
    algorithm, population = start(read(text), search_waiting_weight=weight, stop_variation=0)
    algorithm.evolve(population, 100)
    assert routes(population) == {route}
    assert population.archive.objectives[population.archive.violation == 0].tolist() == [[51]]


def test_it_stops_at_the_first_generation_of_little_variation():
    instance = read(generated())
    algorithm, population = start(instance)
    while population.converged_at is None:
        algorithm.evolve(population, 1)
        values = [fitness(instance, genes) for genes in population.genes]
        assert (np.std(values) / np.mean(values) <= 0.005) == (population.converged_at is not None)
    last, genes = population.generation, population.genes.copy()
    algorithm.evolve(population, 10)
    assert (population.converged_at, population.generation) == (last, last + 10)
    assert population.offspring == 50 * last
    assert np.array_equal(population.genes, genes)


def test_the_stopping_rule_can_be_switched_off():
    algorithm, population = start(read(generated(requests=1)), stop_variation=0)
    algorithm.evolve(population, 30)
    assert not algorithm.stops_itself
    assert (population.converged_at, population.offspring) == (None, 1500)


def test_a_migrant_restarts_the_search_and_is_remembered_even_if_not_selected():
    instance = read(generated(window=0))
    algorithm, population = start(instance, tournament=1, population=2)
    algorithm.evolve(population, 500)
    offspring = population.offspring
    assert population.converged_at < 500
    assert population.archive.violation.min() > 0
    population.genes[0] = 1 + np.argsort(instance.file.earliest[1:], kind="stable")
    population.converged_at = None
    algorithm.evolve(population, 500)
    assert population.offspring > offspring
    assert population.archive.violation.min() == 0


@pytest.mark.parametrize("mutation_rate", [0, 0.5])
def test_without_crossover_only_mutation_makes_new_routes(mutation_rate):
    algorithm, population = start(read(generated()), crossover_rate=0, mutation_rate=mutation_rate)
    before = routes(population)
    algorithm.evolve(population, 3)
    assert (routes(population) <= before) == (mutation_rate == 0)


@pytest.mark.parametrize("crossover", ["mx1", "mx2"])
def test_merge_crossovers_lead_to_the_order_in_which_windows_open(crossover):
    instance = read(generated(requests=3, window=10))
    algorithm, population = start(instance, crossover=crossover, tournament=1, stop_variation=0)
    algorithm.evolve(population, 100)
    assert routes(population) == {tuple(1 + np.argsort(instance.file.earliest[1:]))}


def test_the_example_is_solved_at_the_defaults():
    instance, feasible = read(generated()), 0
    for seed in range(30):
        algorithm, population = start(instance, seed)
        algorithm.evolve(population, algorithm.default_generations)
        feasible += population.archive.violation.min() == 0
    assert feasible >= 10
