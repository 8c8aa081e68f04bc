import numpy as np
import pytest

from islands import evolve
from problems import InputError
from tests.support import archipelago


def bests(outcome):
    return [elite.value for elite in outcome.final.elites]


@pytest.mark.parametrize(("lag", "departures"), [(0, [10, 20, 30]), (1, [10, 20]), (2, [10])])
def test_every_migration_is_logged(lag, departures):
    settings = {"migration_interval": 10, "migration_lag": lag, "record_every": 10}
    outcome = evolve(archipelago(islands=3, migrants=1, generations=35, **settings))
    best = {(sample.generation, sample.island): sample.best for sample in outcome.samples}
    assert sorted(migration[:5] for migration in outcome.migrations) == [
        (sent + 10 * lag, sent, source, (source + 1) % 3, best[sent, source])
        for sent in departures
        for source in range(3)
    ]
    assert all(m.admitted == (m.replaced is not None) for m in outcome.migrations)
    assert outcome.final.offspring == 3 * 35 * 99


def test_a_short_search_migrates_by_default():
    assert archipelago(generations=10**6).interval == 5000
    assert archipelago(time_limit=2, islands=8).interval == 1250
    assert {m.sent for m in evolve(archipelago(generations=50)).migrations} == set(range(5, 45, 5))


def test_migrants_change_only_the_islands_that_they_reach():
    settings = {"islands": 3, "migration_interval": 5, "generations": 40}
    alone = bests(evolve(archipelago(topology="none", **settings)))
    joined = bests(evolve(archipelago(edges=[(0, 1)], **settings)))
    assert [a == b for a, b in zip(alone, joined, strict=True)] == [True, False, True]
    assert len(set(alone)) == 3


def test_an_island_can_have_parameters_of_its_own():
    frozen = dict.fromkeys(
        ["route_crossover", "route_mutation", "depot_crossover", "depot_mutation"], 0
    )
    own = {1: frozen | {"population": 10}}
    outcome = evolve(archipelago(islands=2, island_parameters=own, topology="none", generations=50))
    assert len({sample.best for sample in outcome.samples if sample.island == 1}) == 1
    assert len({sample.best for sample in outcome.samples if sample.island == 0}) > 1
    assert outcome.final.offspring == 50 * (99 + 9)


def test_samples_cover_every_island_from_start_to_end_and_change_nothing():
    outcome = evolve(archipelago(islands=2, generations=25, record_every=10))
    places = [(sample.generation, sample.island) for sample in outcome.samples]
    assert places == [(generation, island) for generation in (0, 10, 20, 25) for island in (0, 1)]
    assert all(s.best <= s.mean <= s.worst and 0 < s.diversity <= 1 for s in outcome.samples)
    assert outcome.samples[-1].diversity < outcome.samples[0].diversity
    assert bests(outcome) == bests(evolve(archipelago(islands=2, generations=25)))


def test_a_target_stops_the_search():
    goal = evolve(archipelago(islands=1, generations=100)).final.best.value
    outcome = evolve(archipelago(islands=1, target=goal, generations=10**6))
    assert outcome.stopped_by == "target"
    assert outcome.final.best.value <= goal
    assert evolve(archipelago(islands=1, target=0, generations=50)).stopped_by == "generations"


def test_stagnation_stops_the_search_after_that_long_without_a_gain():
    outcome = evolve(archipelago(islands=1, stagnation=200, record_every=100))
    assert outcome.stopped_by == "stagnation"
    best = {sample.generation: sample.best for sample in outcome.samples}
    end = outcome.final.generation
    assert best[end] == best[end - 200] < best[end - 400]


@pytest.mark.parametrize("lag", [0, 1, 3])
@pytest.mark.slow
def test_a_timed_search_equals_one_of_as_many_generations(lag):
    settings = {"islands": 3, "migration_interval": 70, "migration_lag": lag}
    timed = evolve(archipelago(time_limit=0.3, **settings))
    assert timed.stopped_by == "time"
    assert timed.final.seconds >= 0.3
    counted = evolve(archipelago(generations=timed.final.generation, **settings))
    assert np.array_equal(timed.final.best.genes, counted.final.best.genes)
    assert timed.migrations == counted.migrations


def test_an_interruption_keeps_the_best_so_far():
    seen = []
    outcome = evolve(
        archipelago(generations=10**9), on_progress=seen.append, interrupted=lambda: len(seen) == 3
    )
    assert outcome.stopped_by == "interrupted"
    assert outcome.final is seen[-1]
    assert seen[-1].seconds_left > 0


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"migrants": 11, "parameters": {"population": 10}}, "only 10 individuals"),
        ({"island_parameters": {2: {"elites": 0}}}, "Island 2: The parameter elites is 0"),
        ({"island_parameters": {4: {"elites": 2}}}, "numbered from 0 to 3"),
        ({"islands": True}, "a number is needed"),
    ],
)
def test_settings_that_do_not_fit_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        archipelago(**settings)
