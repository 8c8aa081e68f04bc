from collections import Counter

import numpy as np
import pytest

from islands.migration.selection import choose_emigrants
from problems import Goal
from tests.islands.support import admit, population_of

CHEAPEST = Goal("cost", (0,))


def emigrants(policy, count, population, seed=0):
    rng = np.random.default_rng(seed)
    return [e.value for e in choose_emigrants(policy, count, population, CHEAPEST, np.asarray, rng)]


def arrive(policy, values, migrants, seed=0):
    """Return the migrants' outcomes, and the population's values afterwards."""
    population = population_of(values)
    outcomes = [outcome for outcome, _ in admit(policy, population, migrants, CHEAPEST, seed)]
    return outcomes, population.objectives[:, 0].tolist()


def test_the_best_emigrants_are_distinct_and_feasible_first():
    assert emigrants("best", 2, population_of([5, 1, 1, 3])) == [1, 3]
    assert emigrants("best", 2, population_of([5, 1, 3], violation=[0, 2, 0])) == [3, 5]


@pytest.mark.parametrize(
    ("policy", "shares"), [("random", [1 / 3] * 3), ("tournament", [5 / 9, 3 / 9, 1 / 9])]
)
def test_random_emigrants_have_the_expected_probabilities_and_never_repeat(policy, shares):
    population = population_of([3, 1, 2])
    counts = Counter(emigrants(policy, 1, population, seed)[0] for seed in range(3000))
    assert [counts[value] / 3000 for value in (1, 2, 3)] == pytest.approx(shares, abs=0.03)
    assert sorted(emigrants(policy, 3, population)) == [1, 2, 3]


def test_the_worst_is_replaced_even_by_a_worse_migrant():
    assert arrive("worst", [1, 9, 5, 7], [2, 20]) == (["admitted"] * 2, [1, 2, 5, 20])


def test_only_if_better_rejects_a_worse_migrant():
    outcomes, values = arrive("only-if-better", [1, 9, 5, 7], [2, 8])
    assert (outcomes, values) == (["admitted", "not-better"], [1, 2, 5, 7])


def test_random_replaces_anyone_but_the_best():
    places = {arrive("random", [4, 1, 5, 7], [3], seed)[1].index(3) for seed in range(50)}
    assert places == {0, 2, 3}


@pytest.mark.parametrize("policy", ["worst", "random", "only-if-better"])
def test_a_copy_of_an_individual_or_of_an_earlier_migrant_is_rejected(policy):
    assert arrive(policy, [1, 9, 8], [1, 2, 2])[0] == ["copy", "admitted", "copy"]


def test_migrants_do_not_replace_each_other():
    assert arrive("worst", [5, 9], [1, 2]) == (["admitted", "no-room"], [5, 1])
