"""The trade-off search and the ratio fitness."""

from itertools import permutations, product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from problems import get_problem
from tests.problems.hdm_lrp.cases import GENERATED, one_way
from tests.problems.lrp.cases import prodhon
from tests.problems.lrp.paper.harness import row_of

pytestmark = pytest.mark.kernels

PROBLEM = get_problem("hdm-lrp")
FOUR = prodhon([(0, 1), (1, 1), (20, 9), (90, 90)], [20, 10, 20, 20], depots=((0, 0), (20, 0)))


def search(text, options=None, generations=100, seed=0, **parameters):
    Path("case").write_text(text)
    instance = PROBLEM.read(Path("case"), PROBLEM.option_class.parse(options or {}))
    kind = PROBLEM.algorithm("paper")
    algorithm = kind(instance, kind.parameter_class(**{"population": 40} | parameters))
    population = algorithm.create(np.random.SeedSequence(seed))
    algorithm.evolve(population, generations)
    return instance, population


def kept(population):
    return population.archive.objectives[np.isfinite(population.archive.violation)]


def cheapest_by_enumeration(instance):
    """By the number of customers left out, for solutions that serve any."""
    cheapest = {}
    for tour, ends in product(permutations(range(4)), product(range(3), repeat=4)):
        if any(ends):
            verdict = PROBLEM.check(instance, PROBLEM.decode(instance, np.array(tour + ends)))
            cost, unserved = verdict.objectives.values()
            if verdict.feasible:
                cheapest[unserved] = min(cost, cheapest.get(unserved, np.inf))
    return cheapest


def test_the_front_and_the_best_ratio_of_a_small_instance_are_the_true_ones():
    instance, population = search(FOUR)
    cheapest = cheapest_by_enumeration(instance)
    assert {unserved: cost for cost, unserved in kept(population)} == pytest.approx(cheapest)
    [[cost, unserved]] = kept(search(FOUR, {"objective": "cost-per-customer"})[1])
    assert cost / (4 - unserved) == pytest.approx(min(c / (4 - u) for u, c in cheapest.items()))


@pytest.mark.parametrize("size", [3, 40])
def test_the_trade_off_search_keeps_only_what_is_not_dominated(size):
    _, population = search(
        GENERATED, {"objective": "cost-per-customer"}, fitness="trade-off", population=size
    )
    costs, unserved = np.unique(population.objectives, axis=0).T
    assert len(costs) >= 3
    assert (np.diff(costs) > 0).all()
    assert (np.diff(unserved) < 0).all()


def test_the_ratio_fitness_orders_the_population_whatever_the_goal():
    _, population = search(GENERATED, generations=3, fitness="cost-per-customer")
    costs, unserved = population.objectives.T
    assert (np.diff(costs / (12 - unserved)) >= 0).all()
    assert len(kept(population)) > 1


@settings(max_examples=30)
@given(
    st.integers(0, 1000),
    st.sampled_from(["facility-route", "binary"]),
    st.sampled_from(["trade-off", "cost-per-customer"]),
    st.fixed_dictionaries(
        {"unserved": st.sampled_from(["customers", "demand"])},
        optional={"vehicles": st.integers(1, 2), "kitchen_capacity": st.floats(0, 2)},
    ),
)
def test_every_limit_holds_with_one_way_legs(seed, representation, fitness, options):
    choices = {"representation": representation, "fitness": fitness, "three_opt_interval": 5}
    instance, population = search(one_way(seed), options, 20, seed, routes_given=2, **choices)
    reference = PROBLEM.goal(instance).reference
    for genes, objectives, violation in zip(*population.with_archive(), strict=True):
        verdict = PROBLEM.check(instance, PROBLEM.decode(instance, genes))
        assert verdict.feasible == (violation == 0)
        assert verdict.feasible or representation == "binary"
        assert list(verdict.objectives.values()) == pytest.approx(objectives, rel=1e-12)
        assert (objectives < reference).all()


def test_a_migrant_may_serve_nobody():
    instance, population = search(GENERATED, generations=1, fitness="cost-per-customer")
    population.genes[:] = row_of([], 12)
    kind = PROBLEM.algorithm("paper")
    kind(instance, kind.parameter_class(population=40)).evolve(population, 3)
    assert population.objectives.tolist() == [[0, 12]] * 40
