import moocore
import numpy as np
import pytest

from problems.md_pdptw.paper.algorithm import PaperAlgorithm, PaperParameters
from problems.pareto import assign_ranks
from tests.problems.md_pdptw.cases import CASES, PROBLEM, read
from tests.problems.pdptw.files import li_lim
from tests.support import ROOT

pytestmark = pytest.mark.kernels

TABLE_4 = [
    (1924.663, 71390.07, 11),
    (1713.649, 72114.192, 9),
    (1837.556, 107388.461, 6),
    (1903.189, 77750.510, 9),
    (1895.835, 79811.345, 8),
    (1889.771, 70816.223, 11),
]


@pytest.fixture
def generated():
    text, options = CASES["generated"]
    return read(text, **options)


def run(instance, generations, seed=1, **parameters):
    algorithm = PaperAlgorithm(instance, PaperParameters(**parameters))
    population = algorithm.create(np.random.SeedSequence(seed))
    algorithm.evolve(population, generations)
    return algorithm, population


def front(population):
    return population.archive.objectives[np.isfinite(population.archive.violation)]


def test_two_solutions_of_table_4_are_dominated_by_others_in_it():
    order, ranks = np.zeros((2, 6), np.int64)
    assign_ranks(np.array(TABLE_4), np.zeros(6), order, ranks)
    assert ranks.tolist() == [1, 0, 0, 1, 0, 0]


def test_the_whole_front_of_a_small_instance_is_found():
    """Two requests lie on opposite sides of the depot; one vehicle is late at the second."""
    _, population = run(read(li_lim([(10, 0, 12, 0, 5), (-10, 0, -12, 0, 5)])), 50)
    assert sorted(front(population).tolist()) == [[48, 0, 2], [48, 34, 1]]


def test_a_front_never_has_the_same_routes_twice():
    instance = read(PROBLEM.generate(5, PROBLEM.generator_class(requests=5, window=0)))
    _, population = run(instance, 2_000)
    genes = population.archive.genes[np.isfinite(population.archive.violation)]
    assert len(np.unique(PROBLEM.traits(genes), axis=0)) == len(genes) > 3


def test_the_archive_does_not_affect_the_search(generated):
    algorithm, population = run(generated, 10)
    population.archive.violation[:] = np.inf
    algorithm.evolve(population, 10)
    assert np.array_equal(population.genes, run(generated, 20)[1].genes)


def test_a_migrants_solution_is_archived_before_rerouting(generated):
    algorithm, population = run(generated, 0)
    other_island = run(generated, 300, seed=2, survivors="kept")[1]
    for own, migrant in zip(population.rows, other_island.rows, strict=True):
        own[:] = migrant
    algorithm.evolve(population, 1)
    assert (front(population).min(axis=0) <= other_island.objectives.min(axis=0)).all()


@pytest.mark.parametrize(("survivors", "elitist"), [("kept", True), ("rerouted", False)])
def test_only_kept_survivors_keep_their_routes(generated, survivors, elitist):
    algorithm, population = run(generated, 0, survivors=survivors, population=100)
    shortest = []
    for _ in range(20):
        shortest.append(population.objectives[:, 0].min())
        algorithm.evolve(population, 1)
    assert (shortest == sorted(shortest, reverse=True)) == elitist


def test_without_variation_no_new_order_of_couples_arises(generated):
    def orders(generations, **rates):
        return {tuple(row[-15:]) for row in run(generated, generations, **rates)[1].genes}

    assert orders(10, crossover_rate=0, mutation_rate=0) < orders(0)
    assert orders(10, crossover_rate=1, mutation_rate=0) - orders(0)
    assert orders(10, crossover_rate=0, mutation_rate=1) - orders(0)


def test_selection_drives_the_population_under_a_distance_limit():
    text, options = CASES["distance limit"]
    instance = read(text, **options)
    before, after = (run(instance, generations)[1].violation.mean() for generations in (0, 200))
    assert after < before / 2


@pytest.mark.parametrize("case", CASES)
def test_every_solution_lies_inside_the_reference_point(case):
    instance = read(CASES[case][0], **CASES[case][1])
    _, population = run(instance, 0, population=500)
    assert (population.objectives < PROBLEM.goal(instance).reference).all()


def test_the_shipped_example_has_a_front_that_grows():
    options = PROBLEM.option_class(depots=ROOT / "examples" / "md-pdptw-depots.csv")
    instance = PROBLEM.read(ROOT / "examples" / "md-pdptw.txt", options)
    early, late = (run(instance, generations)[1] for generations in (5, 200))
    assert not late.with_archive().violation.any()
    volume = moocore.Hypervolume(ref=PROBLEM.goal(instance).reference)
    assert volume(front(late)) > volume(front(early)) > 0


def test_traits_ignore_the_order_of_routes_but_not_their_depots():
    rows = [
        [1, 2, 3, 4, 0, 1, 0, 1, 0, 1],
        [3, 4, 1, 2, 0, 1, 0, 1, 1, 0],
        [1, 2, 3, 4, 0, 1, 0, 2, 0, 1],
    ]
    traits = PROBLEM.traits(np.array(rows, np.int32)).tolist()
    assert traits[0] == traits[1] != traits[2]
