import io
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from islands import Archipelago, Search, WorkerError, evolve
from islands.checkpoint import load_state, save_state
from islands.execution.base import WorkerLost
from problems import get_problem, problem_names
from tests.islands.support import FakeWorkers, fingerprint
from tests.support import archipelago, example


@settings(max_examples=25)
@given(
    st.integers(0, 999),
    st.sampled_from(["ring", "random", "star", "none"]),
    st.integers(0, 3),
    st.sampled_from([None, 15]),
)
@pytest.mark.slow
def test_no_order_of_answers_and_no_loss_changes_the_result(seed, topology, lag, stagnation):
    rng, losses = random.Random(seed), iter(range(5))

    def choose(waiting):
        if rng.random() < 0.04 and next(losses, None) is not None:
            raise WorkerLost
        return rng.choice(waiting)

    own = {"topology": topology, "migration_lag": lag, "stagnation": stagnation, "seed": seed}
    search = archipelago(islands=5, generations=60, migration_interval=7, **own)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("islands.checkpointer.CHECKPOINT_SECONDS", 0)
        patch.setattr("islands.checkpointer._CHECKPOINT_SHARE", 1e9)
        found = evolve(search, FakeWorkers(iter(lambda: rng.randint(1, 6), 0), choose))
    assert fingerprint(found) == fingerprint(evolve(search))


@pytest.mark.parametrize("lag", [0, 2])
def test_an_island_waits_only_for_its_own_migrants(lag, monkeypatch):
    """Island 0 stalls after generation 10, in a ring in which it sends to island 1."""
    monkeypatch.setattr("islands.schedule.Schedule.may_run_ahead", lambda *_: True)
    reached = []

    def choose(waiting):
        islands = [island for task in workers.tasks for island in task.islands.values()]
        if len(islands) < 4 or islands[0].generation < 10 or reached:
            return waiting[0]
        if waiting == [0]:
            reached.extend(island.generation for island in islands)
        return waiting[-1]

    workers = FakeWorkers(iter([4]), choose)
    evolve(archipelago(generations=200, migration_interval=10, migration_lag=lag), workers)
    assert reached == [10 + distance * (lag + 1) * 10 for distance in range(4)]


def test_a_signal_that_also_ends_the_workers_leaves_the_last_checkpoint(monkeypatch):
    monkeypatch.setattr("islands.checkpointer.CHECKPOINT_SECONDS", 0)
    states, signalled = [], []

    def choose(waiting):
        if states and states[-1].generation:
            signalled.append(states[-1].generation)
            raise WorkerLost
        return waiting[0]

    hooks = {"on_state": states.append, "interrupted": lambda: bool(signalled)}
    outcome = evolve(archipelago(generations=10**9), FakeWorkers(iter([2]), choose), **hooks)
    assert (outcome.stopped_by, [outcome.final.generation]) == ("interrupted", signalled)


def test_workers_that_always_die_end_the_search():
    def die(_):
        raise WorkerLost

    with pytest.raises(WorkerError, match="9 times in a row"):
        evolve(archipelago(), FakeWorkers(iter(lambda: 2, 0), die))


@pytest.mark.parametrize(
    ("name", "algorithm"), [(n, a) for n in problem_names() for a in get_problem(n).algorithms]
)
@pytest.mark.slow
def test_every_algorithm_resumes_from_a_saved_checkpoint(name, algorithm):
    problem, file, states = get_problem(name), io.BytesIO(), []
    instance = problem.read(example(name), problem.option_class())

    def search(generations):
        budget = {"generations": generations, "horizons": {0: 20}, "migration_interval": 3}
        return Archipelago.build(
            problem, instance, Search(algorithm=algorithm, islands=2, **budget)
        )

    evolve(search(9), on_state=states.append)
    save_state(states[-1], file)
    loaded = load_state(io.BytesIO(file.getvalue()))
    for key, array in states[-1].populations[0].memory.items():
        copy = loaded.populations[0].memory[key]
        assert (copy.dtype, copy.dtype.isalignedstruct) == (
            array.dtype,
            array.dtype.isalignedstruct,
        )
    np.testing.assert_equal(
        fingerprint(evolve(search(20), start=loaded)), fingerprint(evolve(search(20)))
    )
    with pytest.raises(ValueError, match="damaged"):
        load_state(io.BytesIO(file.getvalue()[:-30]))
