"""Islands that share one plan. The instance is just large enough for `memetic` to divide it."""

import io
import random

import pytest

from islands import Archipelago, Search, evolve
from islands.checkpoint import load_state, save_state
from islands.execution.base import WorkerLost
from problems import get_problem
from tests.islands.support import FakeWorkers, fingerprint
from tests.support import many_stops

PROBLEM, INSTANCE = get_problem("mcvrp"), many_stops()


def shared(**settings):
    search = Search.parse({"islands": 3, "generations": 12, "migration_interval": 2} | settings)
    return Archipelago.build(PROBLEM, INSTANCE, search)


def test_the_result_is_the_same_on_ray(two_workers):
    assert fingerprint(evolve(shared(), two_workers)) == fingerprint(evolve(shared()))


@pytest.mark.parametrize("seed", range(3))
def test_no_number_of_workers_and_no_loss_changes_the_result(seed, monkeypatch):
    monkeypatch.setattr("islands.checkpointer.CHECKPOINT_SECONDS", 0)
    monkeypatch.setattr("islands.checkpointer._CHECKPOINT_SHARE", 1e9)
    rng, answers = random.Random(seed), iter(range(1000))

    def choose(waiting):
        if next(answers) in (2, 7):
            raise WorkerLost
        return rng.choice(waiting)

    found = evolve(shared(seed=seed), FakeWorkers(iter(lambda: rng.randint(1, 4), 0), choose))
    assert next(answers) > 7
    assert fingerprint(found) == fingerprint(evolve(shared(seed=seed)))


def stored(state):
    save_state(state, file := io.BytesIO())
    file.seek(0)
    return load_state(file)


def test_an_interrupted_search_resumes_as_if_undisturbed():
    states, seen = [], []
    hooks = {"on_progress": seen.append, "interrupted": lambda: len(seen) > 3}
    assert evolve(shared(), on_state=states.append, **hooks).stopped_by == "interrupted"
    assert states[-1].generation == 6
    assert fingerprint(evolve(shared(), start=stored(states[-1]))) == fingerprint(evolve(shared()))


def test_a_plan_with_few_routes_cools_in_several_chains_and_ends_as_one():
    states, seen = [], []
    hooks = {"on_progress": seen.append, "interrupted": lambda: len(seen) > 2}
    evolve(shared(islands=6, generations=40), on_state=states.append, **hooks)
    memory = (cooling := states[-1]).populations[0].memory
    assert len({row.tobytes() for row in (memory["plans"][1], *memory["chains"])}) >= 3
    resumed = evolve(
        shared(islands=6, generations=40), start=stored(cooling), on_state=states.append
    )
    assert not len(states[-1].populations[0].memory["chains"])
    assert fingerprint(resumed) == fingerprint(evolve(shared(islands=6, generations=40)))


def test_a_timed_search_can_be_repeated():
    timed = evolve(shared(generations=None, time_limit=0.2))
    again = evolve(shared(generations=timed.final.generation, horizons=timed.horizons))
    assert fingerprint(again) == fingerprint(timed)


def test_a_checkpoint_with_a_population_on_each_island_goes_on_from_the_best(monkeypatch):
    states = []
    with monkeypatch.context() as patch:
        patch.setattr("problems.routing.memetic.algorithm._is_divided", lambda _: False)
        old = evolve(shared(), on_state=states.append).final
    for settings in ({}, {"topology": "none"}):
        new = evolve(search := shared(generations=14, **settings), start=stored(states[-1])).final
        assert new.best.value <= old.best.value
        assert new.offspring > old.offspring
        assert search.checked_solution(new.best).feasible


def test_the_log_says_what_each_island_gave(monkeypatch):
    monkeypatch.setattr("problems.routing.memetic.decomposition.search.chain_count", lambda *_: 1)
    outcome = evolve(shared(generations=40))
    assert [(each.generation, each.source, each.destination) for each in outcome.migrations] == [
        (generation, island, (island + 1) % 3)
        for generation in range(2, 41, 2)
        for island in range(3)
    ]
    assert all(0 < each.part_size <= 400 for each in outcome.migrations)
    assert not any(each.gain for each in outcome.migrations if not each.admitted)
    assert {each.source for each in outcome.migrations if each.gain > 0} == {0, 1, 2}
    saved = outcome.samples[0].best - outcome.final.best.value
    assert sum(each.gain for each in outcome.migrations) == pytest.approx(saved, rel=0.2)
    assert {each.island for each in outcome.samples} == {0, 1, 2}


@pytest.mark.parametrize(
    "settings",
    [
        {"cooperation": "migration"},
        {"topology": "star"},
        {"edges": [(0, 1)]},
        {"migrants": 5},
        {"migration_lag": 0},
        {"emigrants": "random"},
        {"replacement": "only-if-better"},
        {"island_parameters": {1: {"algorithm": "paper"}}},
    ],
    ids=lambda settings: next(iter(settings)),
)
def test_a_setting_for_migration_makes_whole_plans_migrate(settings):
    assert shared().shares_solution
    assert not shared(**settings).shares_solution
    if "island_parameters" not in settings:
        migrations = evolve(shared(generations=6, **settings)).migrations
        assert migrations
        assert all(each.part_size is None and each.gain >= 0 for each in migrations)


def test_isolated_islands_do_what_each_would_do_alone():
    isolated = evolve(shared(topology="none"))
    assert not isolated.migrations
    assert len({elite.value for elite in isolated.final.elites}) == 3
    assert isolated.final.elites[0].value == evolve(shared(islands=1)).final.best.value


def test_a_start_plan_is_never_lost():
    good = shared(generations=60).checked_solution(evolve(shared(generations=60)).final.best)
    outcome = evolve(shared(generations=2).starting_from([good]))
    assert outcome.final.best.value <= good.objectives["distance"] * (1 + 1e-12)
    assert evolve(shared(generations=2)).final.best.value > good.objectives["distance"]


@pytest.mark.parametrize(("rule", "value"), [("target", 1e9), ("stagnation", 2)])
def test_the_stopping_rules_apply(rule, value):
    assert evolve(shared(generations=10**6, **{rule: value})).stopped_by == rule
