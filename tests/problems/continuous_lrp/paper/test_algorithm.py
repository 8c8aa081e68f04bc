import math
from statistics import fmean

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from problems.continuous_lrp.paper.algorithm import PaperAlgorithm, PaperParameters
from problems.continuous_lrp.paper.kernel_tables import MAX_TABULATED
from tests.support import PROBLEM, instance_of, scattered

pytestmark = pytest.mark.kernels

OPERATORS = ("route_crossover", "route_mutation", "depot_crossover", "depot_mutation")
NONE = dict.fromkeys(OPERATORS, 0)


def evolved(instance, generations, seed=0, **parameters):
    algorithm = PaperAlgorithm(instance, PaperParameters(**parameters))
    population = algorithm.create(np.random.SeedSequence(seed))
    algorithm.evolve(population, generations)
    return population


def solutions(instance, population):
    rows = zip(population.genes, population.objectives, strict=True)
    return [PROBLEM.checked_solution(instance, *row) for row in rows]


@st.composite
def degenerate_instances(draw):
    """Few customers, often in one place or line, with demands from nothing to a whole vehicle."""
    count = draw(st.integers(1, 12))
    scale = draw(st.sampled_from([1e-6, 1, 1e9]))
    points = draw(st.lists(st.tuples(*[st.integers(-3, 3)] * 2), min_size=count, max_size=count))
    return instance_of(
        np.array(points) * scale,
        draw(st.lists(st.sampled_from([0, 0.1, 0.2, 0.3]), min_size=count, max_size=count)),
        capacity=0.3,
        depot_cost=draw(st.sampled_from([0, 5])),
        route_cost=draw(st.sampled_from([0, 1])),
        whole_hundredths=draw(st.booleans()),
    )


@settings(max_examples=300)
@given(
    degenerate_instances(),
    st.fixed_dictionaries(dict.fromkeys(OPERATORS, st.sampled_from([0, 0.5, 1]))),
    st.integers(0, 1000),
)
def test_children_stay_valid_and_have_the_right_cost(instance, probabilities, seed):
    population = evolved(instance, 40, seed, population=8, tournament=1, **probabilities)
    for solution in solutions(instance, population):
        assert solution.feasible
        assert all(route.stops for route in solution.routes)
        assert {route.depot for route in solution.routes} == {depot.id for depot in solution.depots}


def test_costs_are_right_without_the_table_of_edges():
    instance = scattered(MAX_TABULATED + 1)
    assert all(s.feasible for s in solutions(instance, evolved(instance, 100, population=10)))


def test_each_route_has_the_depot_nearest_its_ends():
    instance = scattered(60)
    for solution in solutions(instance, evolved(instance, 30, tournament=1, depot_mutation=0.5)):
        for route in solution.routes:
            ends = [instance.points[int(route.stops[end].id) - 1] for end in (0, -1)]
            legs = {d.id: sum(math.dist((d.x, d.y), end) for end in ends) for d in solution.depots}
            assert legs[route.depot] == pytest.approx(min(legs.values()))


def test_a_known_optimum_is_found():
    two_squares = [(x + shift, y) for shift in (0, 100) for x in (0, 2) for y in (0, 2)]
    instance = instance_of(two_squares, capacity=4, depot_cost=20)
    assert evolved(instance, 3000).objectives.min() == pytest.approx(2 * (20 + 10 + 8), abs=0.01)


def test_decimal_demands_fill_a_vehicle_exactly():
    instance = instance_of([(0, 0), (1, 0)], [0.1, 0.2], capacity=0.3)
    assert evolved(instance, 0).objectives.min() == pytest.approx(100 + 10 + 2)


@pytest.mark.parametrize("operator", [None, *OPERATORS])
def test_each_probability_controls_its_own_operator(operator):
    instance = scattered()
    before = evolved(instance, 0).genes
    after = evolved(instance, 1, **NONE | ({operator: 1} if operator else {})).genes

    def novel(part):
        return {bytes(row) for row in after[:, part]} - {bytes(row) for row in before[:, part]}

    assert bool(novel(slice(0, 30))) == str(operator).startswith("route")
    new_coordinates = set(after[:, 60:].ravel()) - set(before[:, 60:].ravel())
    assert bool(new_coordinates) == (operator == "depot_mutation")
    assert bool(novel(slice(None))) == bool(operator)


def test_elites_are_the_best_and_are_not_counted_as_children():
    before, after = evolved(scattered(), 0), evolved(scattered(), 1, elites=5)
    assert after.objectives[:5, 0].tolist() == sorted(before.objectives[:, 0])[:5]
    assert after.offspring == 95


def test_traits_ignore_the_order_and_direction_of_routes():
    def row(tour, ends, depots):
        return [*tour, *ends, *depots, *[0] * 4]

    plain, shuffled, other = PROBLEM.traits(
        np.array(
            [
                row([0, 1, 2, 3], [0, 0, 1, 2], [1, 1, 5, 5]),
                row([3, 2, 1, 0], [1, 0, 0, 2], [5, 5, 1, 1]),
                row([1, 0, 2, 3], [0, 0, 1, 2], [1, 1, 5, 5]),
            ],
            dtype=float,
        )
    )
    assert np.array_equal(plain, shuffled)
    assert not np.array_equal(plain, other)


@pytest.mark.slow
def test_the_published_mean_is_reproduced(public_data):
    path = public_data / "lrp" / "tuzun" / "coordP111112.dat"
    instance = PROBLEM.read(path, PROBLEM.option_class())
    costs = [evolved(instance, 30_000, seed).objectives.min() for seed in range(10)]
    assert fmean(costs) == pytest.approx(1535, abs=3 * 33 / math.sqrt(10))
