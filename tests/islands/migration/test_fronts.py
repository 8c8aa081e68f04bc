"""Migration and merging when the goal is a front."""

import numpy as np
import pytest

from islands import Elite
from islands.migration.selection import choose_emigrants
from problems import Goal
from problems.pareto import archive_of
from tests.islands.support import admit, population_of

GOAL = Goal.front((10, 10), order=(1, 0))
FRONT = [(0, 9), (1, 8), (2, 7), (5, 3), (9, 0)]


def points_of(individuals):
    return [tuple(individual.objectives) for individual in individuals]


def arrive(policy, population, point, seed=0):
    """Return the point that the migrant replaced, or else why it was rejected."""
    [(outcome, replaced)] = admit(policy, population, [point], GOAL, seed)
    return tuple(replaced.objectives) if replaced else outcome


def test_emigrants_go_by_rank_and_then_by_crowding():
    population = population_of([(6, 6), *FRONT, (0, 0)], violation=[0] * 6 + [1])
    emigrants = choose_emigrants("best", 7, population, GOAL, np.asarray, None)
    assert points_of(emigrants) == [(9, 0), (0, 9), (5, 3), (2, 7), (1, 8), (6, 6), (0, 0)]


@pytest.mark.parametrize("policy", ["worst", "random", "only-if-better"])
def test_dominated_points_are_replaced_first_and_then_the_most_crowded(policy):
    for seed in range(10):
        assert arrive(policy, population_of([(6, 6), *FRONT]), (7, 1), seed) == (6, 6)
        assert arrive(policy, population_of(FRONT), (7, 1), seed) == (1, 8)


def test_a_dominated_migrant_is_not_better_than_any_of_a_front():
    assert arrive("only-if-better", population_of(FRONT), (6, 4)) == "not-better"


def test_a_migrant_enters_the_archive_and_restarts_a_converged_island():
    population = population_of([(5, 5), (6, 6)])
    population.archive, population.converged_at = archive_of(population, 5), 40
    assert (arrive("worst", population, (5, 5)), population.converged_at) == ("copy", 40)
    assert (arrive("worst", population, (1, 7)), population.converged_at) == ((6, 6), None)
    population.objectives[:] = 9
    assert points_of(Elite.of(population.with_archive(), GOAL).members) == [(5, 5), (1, 7)]


def test_fronts_merge_into_one_without_copies_or_dominated_points():
    islands = [
        population_of(each) for each in ([(2, 8), (6, 6), (8, 2)], [(2, 8), (5, 5), (12, 0)])
    ]
    merged = Elite.merged([Elite.of(island.rows, GOAL) for island in islands], GOAL)
    assert points_of(merged.members) == [(12, 0), (8, 2), (5, 5), (2, 8)]
    assert merged.hypervolume == 8 * 2 + 5 * 3 + 2 * 3  # What lies past the reference adds nothing.
    assert merged.reaches(37)
    assert not merged.reaches(38)


def test_without_a_feasible_individual_the_elite_is_the_least_violating():
    elite = Elite.of(population_of([(1, 1), (8, 8), (9, 7)], violation=[3, 2, 2]).rows, GOAL)
    assert (points_of(elite.members), elite.hypervolume) == ([(9, 7)], 0)
    assert not elite.reaches(0)
