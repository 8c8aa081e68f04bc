from pathlib import Path

import pytest

import experiments
from tests.support import EXAMPLE, PAPER, cli


def test_a_dry_run_counts_the_runs_and_stores_nothing():
    size = {"trials": 10_000, "repeats": 100, "sampler": "random", "generations": 20}
    cost = experiments.tune("continuous-lrp", EXAMPLE, dry_run=True, **size, **PAPER)
    assert (cost.runs, cost.timed_runs, cost.cut_off) == (1_000_180, 40, False)
    assert cost.core_hours == pytest.approx(cost.seconds_each * 1_000_180 / 3600)
    assert "core-hours" in str(cost)
    assert not list(Path().iterdir())


@pytest.mark.parametrize(("workers", "cores"), [(None, 3), (0, 1), (5, 5)])
def test_a_dry_run_counts_the_cores_that_the_run_would_use(workers, cores, monkeypatch):
    monkeypatch.setattr("os.cpu_count", lambda: 64)
    monkeypatch.setattr("islands.execution.ray_session.local_cores", lambda: 3)
    size = {"trials": 100, "sampler": "random", "generations": 1, "workers": workers}
    assert experiments.tune("continuous-lrp", EXAMPLE, dry_run=True, **size, **PAPER).cores == cores


def test_a_dry_run_does_not_wait_for_long_runs(monkeypatch):
    monkeypatch.setattr("tuning.estimate._RUN_SECONDS", 0.02)
    flags = ("--trials", 2, "--repeats", 1, "--finalists", 0, "--time-limit", 5400, "--dry-run")
    result = cli("tune", "continuous-lrp", EXAMPLE, "--algorithm", "paper", *flags)
    assert result.exit_code == 0
    assert "at most 3 core-hours" in result.stdout
