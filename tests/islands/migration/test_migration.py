from collections import Counter

import numpy as np
import pytest

from islands import Individual
from islands.migration.replacement import ReplacementPolicy
from islands.migration.selection import choose_emigrants
from problems import Goal, Population

CHEAPEST = Goal("cost", (0,))


def population_of(values, violations=None):
    """Individuals whose only gene is their value."""
    column = np.array(values, dtype=float)[:, None]
    return Population(column, column.copy(), np.array(violations or [0] * len(values)), None)


def leavers(policy, count, population, seed=0):
    rng = np.random.default_rng(seed)
    return [e.value for e in choose_emigrants(policy, count, population, CHEAPEST, np.asarray, rng)]


def arrive(policy, residents, migrants, seed=0):
    population = population_of(residents)
    replacement = ReplacementPolicy(
        policy, population, CHEAPEST, np.asarray, np.random.default_rng(seed)
    )
    rows = population_of(migrants).rows
    visitors = [Individual.copied_from(rows, row, CHEAPEST) for row in range(len(migrants))]
    outcomes = [replacement.admit(visitor)[0] for visitor in visitors]
    return outcomes, population.objectives[:, 0].tolist()


def test_the_best_emigrants_are_distinct_and_feasible_first():
    assert leavers("best", 2, population_of([5, 1, 1, 3])) == [1, 3]
    assert leavers("best", 2, population_of([5, 1, 3], violations=[0, 2, 0])) == [3, 5]


@pytest.mark.parametrize(
    ("policy", "shares"), [("random", [1 / 3] * 3), ("tournament", [5 / 9, 3 / 9, 1 / 9])]
)
def test_chance_emigrants_follow_their_odds_and_never_repeat(policy, shares):
    population = population_of([3, 1, 2])
    counts = Counter(leavers(policy, 1, population, seed)[0] for seed in range(3000))
    assert [counts[value] / 3000 for value in (1, 2, 3)] == pytest.approx(shares, abs=0.03)
    assert sorted(leavers(policy, 3, population)) == [1, 2, 3]


def test_worst_gives_way_even_to_a_worse_migrant():
    assert arrive("worst", [1, 9, 5, 7], [2, 20]) == (["admitted"] * 2, [1, 2, 5, 20])


def test_only_if_better_turns_away_the_rest():
    outcomes, values = arrive("only-if-better", [1, 9, 5, 7], [2, 8])
    assert (outcomes, values) == (["admitted", "not-better"], [1, 2, 5, 7])


def test_random_replaces_anyone_but_the_best():
    places = {arrive("random", [4, 1, 5, 7], [3], seed)[1].index(3) for seed in range(50)}
    assert places == {0, 2, 3}


@pytest.mark.parametrize("policy", ["worst", "random", "only-if-better"])
def test_a_copy_of_a_resident_or_of_an_earlier_migrant_stays_out(policy):
    assert arrive(policy, [1, 9, 8], [1, 2, 2])[0] == ["copy", "admitted", "copy"]


def test_migrants_do_not_push_each_other_out():
    assert arrive("worst", [5, 9], [1, 2]) == (["admitted", "no-room"], [5, 1])
