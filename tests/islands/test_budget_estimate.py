import numpy as np
import pytest

from islands import evolve
from islands.budget_estimate import BudgetEstimate
from tests.support import archipelago, scattered

MEMETIC = {"algorithm": "memetic", "islands": 2}


def test_the_horizon_follows_the_speed_and_ignores_small_changes():
    budget = BudgetEstimate(archipelago(time_limit=11, **MEMETIC))
    budget.update(0, 1.0)
    assert budget.horizon_at(0) == 800  # The default budget for 30 stops.
    budget.update(100, 2.0)
    assert budget.horizon_at(100) == pytest.approx(1000, rel=0.03)
    budget.update(202, 3.0)
    assert budget.horizon_at(202) == budget.horizon_at(100)
    budget.update(300, 7.0)
    assert budget.horizon_at(300) == pytest.approx(500, rel=0.03)
    assert list(budget.revisions) == [0, 100, 300]


def test_a_limit_of_generations_caps_the_horizon():
    budget = BudgetEstimate(archipelago(time_limit=100, generations=70, **MEMETIC))
    budget.update(10, 0.1)
    assert budget.horizon_at(10) == 70


@pytest.mark.slow
def test_recorded_horizons_repeat_a_timed_search_and_others_do_not():
    settings = {"instance": scattered(150), "migration_interval": 20, **MEMETIC}
    archipelago(**settings).warm_up()  # Otherwise compiling may use up the time limit.
    timed = evolve(archipelago(time_limit=0.5, **settings))
    settings["generations"] = timed.final.generation
    again = evolve(archipelago(horizons=timed.horizons, **settings))
    assert np.array_equal(timed.final.best.genes, again.final.best.genes)
    assert (timed.migrations, timed.horizons) == (again.migrations, again.horizons)
    distant_horizon = evolve(archipelago(horizons={0: 10**6}, **settings))
    assert distant_horizon.migrations != timed.migrations


def test_no_horizon_is_recorded_for_an_algorithm_that_uses_none():
    assert evolve(archipelago(time_limit=0.05)).horizons == {}


def test_the_default_budget_grows_with_the_instance():
    budgets = [archipelago(scattered(n), **MEMETIC).search.generations for n in (5, 100, 400)]
    assert budgets == [300, 2500, 10_000]


def test_an_island_of_another_algorithm_has_its_own_generations_and_parameters():
    other = {1: {"algorithm": "paper", "population": 10}}
    mixed = archipelago(generations=8, parameters={"blink": 0}, island_parameters=other, **MEMETIC)
    last = evolve(mixed).samples[-1]
    assert (last.island, last.generation, last.offspring) == (1, 8, 8 * (5000 // 200) * 9)
    assert mixed.search.island_parameters[1]["route_crossover"] == 0.99
