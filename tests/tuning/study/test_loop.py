import gc
import math
import os
import random
import tracemalloc
from dataclasses import replace
from statistics import fmean

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from islands import evolve
from problems.continuous_lrp.paper.algorithm import PaperAlgorithm
from tests.support import archipelago
from tests.tuning.support import PROBABILITIES, ShufflingWorkers, plan, results, run_study
from tuning import optimise
from tuning.records import DEFAULTS


@pytest.mark.parametrize("sampler", ["tpe", "random", "qmc", "grid"])
def test_a_study_does_not_depend_on_the_workers(two_workers, sampler):
    study = plan(2, tests=1, sampler=sampler, trials=24, repeats=3, finalists=2, final_repeats=2)
    local, remote = run_study(study), run_study(study, two_workers)
    assert local.trials == remote.trials
    assert results(local.runs) == results(remote.runs)
    assert (local.findings.best, local.findings.gain) == (
        remote.findings.best,
        remote.findings.gain,
    )
    assert len({run[:4] for run in remote.runs}) == len(remote.runs)
    assert len(set(map(tuple, local.points))) == 24
    assert (local.findings.dropped > 0) == (sampler == "tpe")


@settings(max_examples=8)
@given(st.integers(1, 9), st.integers(0, 99), st.sampled_from(["tpe", "random"]), st.booleans())
@pytest.mark.slow
def test_a_study_does_not_depend_on_the_order_in_which_runs_end(workers, seed, sampler, limited):
    size = {"trials": None, "max_runs": 70} if limited else {"trials": 18}
    study = plan(sampler=sampler, racing=True, repeats=5, batch=3, search={"seed": seed}, **size)
    shuffled = run_study(study, ShufflingWorkers(workers, random.Random(seed)))
    assert results(shuffled.runs) == results(run_study(study).runs)
    assert not limited or 70 - 5 < len(shuffled.runs) <= 70


def test_the_defaults_go_first_and_all_trials_share_their_seeds():
    study = run_study(plan(sampler="random"))
    assert study.points[0] == [0.99, 0.35, 0.07, 0.15]
    assert len({run.seed for run in study.runs}) == 2
    assert len({(run.repeat, run.seed) for run in study.runs}) == 2
    for trial in study.trials:
        costs = [run.objectives["cost"] for run in study.runs if run.trial == trial.number]
        assert trial.score == pytest.approx(fmean(costs))
    assert study.findings.tally.best_runs[0].value == min(run.value for run in study.runs)
    assert run_study(plan(try_defaults=False)).points[0] != study.points[0]


def test_migration_settings_are_tuned_and_a_run_repeats_from_its_seed():
    study = plan(vary=["topology", "migrants", "migration_interval", "elites"], sampler="random")
    runs = run_study(study).runs
    assert all(len({run.point[name] for run in runs}) > 1 for name in study.space.dimensions)
    point = dict((run := runs[-1]).point)
    settings = {"parameters": {"elites": point.pop("elites")}, "seed": run.seed, **point}
    again = archipelago(study.instances[0], islands=4, generations=30, **settings)
    assert evolve(again).final.best.value == pytest.approx(run.value, rel=1e-12)


def test_tpe_learns_where_the_good_values_are():
    search = {"parameters": {"route_mutation": 0}}
    values = np.ravel(run_study(plan(search=search, vary=["route_crossover"], trials=50)).points)
    assert np.median(values[25:]) > 0.6


def test_qmc_and_grid_cover_the_range_evenly():
    grid = run_study(plan(sampler="grid", trials=4, vary=PROBABILITIES[:2])).points
    assert sorted(grid) == [[0.25, 0.25], [0.25, 0.75], [0.75, 0.25], [0.75, 0.75]]
    for values in np.transpose(run_study(plan(sampler="qmc", trials=9)).points[1:]):
        assert sorted((values * 8).astype(int)) == list(range(8))


def test_a_grid_ends_when_it_is_used_up_and_is_whole_if_listed():
    study = run_study(plan(sampler="grid", trials=50, vary=["tournament"], repeats=1))
    assert sorted(study.points) == [[size] for size in range(2, 11)]
    lists = {"tournament": list(range(1, 9)), "elites": list(range(1, 9))}
    assert plan(sampler="grid", trials=None, vary=lists).trials == 64


def test_racing_saves_runs_and_keeps_the_best():
    shared = {"sampler": "random", "trials": 30, "repeats": 8, "search": {"generations": 60}}
    full, raced = run_study(plan(**shared)), run_study(plan(racing=True, **shared))
    assert len(raced.runs) < 0.6 * len(full.runs)
    assert set(results(raced.runs)) < set(results(full.runs))
    assert raced.findings.best == full.findings.best
    assert {trial.runs for trial in raced.trials if trial.dropped} <= {2, 4}


def test_gaps_are_measured_from_the_best_known_values():
    study = run_study(plan(2, best_known=[500, 2000], trials=1))
    expected = fmean(run.value / (500, 2000)[run.instance] - 1 for run in study.runs)
    assert study.trials[0].score == pytest.approx(expected)


def test_one_set_of_fresh_seeds_chooses_and_another_measures():
    # The defaults are poor here, and outside the range.
    vary = {"population": "300..400"}
    study = run_study(plan(2, tests=1, vary=vary, finalists=2, final_repeats=6))
    stages = {
        name: [r for r in study.runs if r.stage == name]
        for name in ("search", "final", "check", "test")
    }
    seeds = [{run.seed for run in runs} for runs in stages.values()]
    assert list(map(len, seeds)) == [2, 6, 6, 6]
    assert len(set().union(*seeds)) == 20
    leaders = {trial.number for trial in study.findings.leaders[:2]}
    chosen = study.findings.best.number
    assert {run.trial for run in stages["final"]} == leaders | {DEFAULTS}
    assert {run.trial for run in stages["check"]} == {chosen, DEFAULTS}
    assert {run.instance for run in stages["test"]} == {2}
    assert {run.instance for name in ("search", "final") for run in stages[name]} == {0, 1}

    tested = {n: fmean(r.value for r in stages["test"] if r.trial == n) for n in (chosen, DEFAULTS)}
    assert study.findings.test_gain.mean == pytest.approx(1 - tested[chosen] / tested[DEFAULTS])
    gain = study.findings.gain
    assert (gain.pairs, gain.feasible) == (12, 1)
    assert 0 < gain.low < gain.mean < gain.high


def test_a_run_that_fails_is_recorded_and_ranks_last(monkeypatch):
    evolve_normally = PaperAlgorithm.evolve

    def evolve_or_fail(algorithm, population, generations):
        if algorithm.parameters.route_crossover > 0.5:
            raise ArithmeticError("rate too high")
        evolve_normally(algorithm, population, generations)

    monkeypatch.setattr(PaperAlgorithm, "evolve", evolve_or_fail)
    study = run_study(plan(2, trials=20, finalists=2, final_repeats=2))
    assert study.findings.best.parameters["route_crossover"] <= 0.5
    assert (study.trials[0].score, study.findings.gain.default_feasible) == (math.inf, 0)
    failed = [run for run in study.runs if not run.feasible]
    assert {run.error for run in failed} == {"ArithmeticError: rate too high"}
    assert study.findings.tally.failed_runs == len(failed)


@pytest.mark.filterwarnings("ignore:A worker")
def test_a_run_that_always_kills_its_worker_fails_alone(two_workers, tmp_path):
    class Crashing(PaperAlgorithm):
        def create(self, seed):
            if self.parameters.elites == 3 and seed.entropy == fatal_seed:
                os._exit(1)
            if self.parameters.elites == 5 and seed.entropy and not (tmp_path / "once").exists():
                (tmp_path / "once").touch()
                raise MemoryError
            return super().create(seed)

    study = plan(sampler="grid", trials=None, vary={"elites": [1, 2, 3, 4, 5]}, repeats=4)
    fatal_seed, problem = study.seed("search", 2), type(study.problem)()
    problem.algorithms = {"paper": Crashing}
    runs = run_study(replace(study, problem=problem), two_workers).runs
    [failed] = [run for run in runs if run.error]
    assert (failed.point, failed.repeat, "worker died" in failed.error) == ({"elites": 3}, 2, True)
    assert len(runs) == 20
    assert set(results(run for run in runs if run.feasible)) < set(results(run_study(study).runs))


@pytest.mark.slow
def test_a_random_study_keeps_neither_runs_nor_trials_in_memory(tmp_path, monkeypatch):
    monkeypatch.setattr("tuning.study.optuna_storage._MAX_PENDING", 20)
    monkeypatch.setattr("tuning.execution.scheduler.MAX_BATCH_RUNS", 10)
    search = {"generations": 1, "parameters": {"population": 4}}
    held = {}
    study = plan(sampler="random", trials=900, repeats=1, search=search)

    def measure_memory(trial):
        if trial.number in (199, 799):
            gc.collect()
            held[trial.number] = tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        optimise(study, journal=tmp_path / "journal", on_trial=measure_memory)
    finally:
        tracemalloc.stop()
    assert (held[799] - held[199]) / 600 < 200  # bytes; Optuna's own trial takes ten times that
