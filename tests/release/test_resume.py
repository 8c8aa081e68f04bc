"""A release's checkpoints resume, whether the run was interrupted or is extended."""

import pyarrow.parquet as pq
import pytest

import experiments
from problems import get_problem
from tests.release.command_line import skerry
from tests.release.listing import read_listing
from tests.release.outcomes import outcome, read_json, run_file, same_as, stored_rows
from tests.release.runs import EXTENSIONS, INTERRUPTED, PROBLEMS, UNTRACKED, WITH_PAPER

pytestmark = pytest.mark.slow


@pytest.fixture
def expected(release):
    return read_listing(release / "resumed.json")


@pytest.mark.parametrize("problem", WITH_PAPER)
def test_a_papers_search_ends_as_if_undisturbed(copy_of, expected, problem):
    folder = copy_of(name := f"interrupted-paper-{problem}")
    assert run_file(folder)["record"]["stopped_by"] == "interrupted"
    before = samples(folder)
    experiments.resume(folder, **UNTRACKED)
    assert outcome(folder) == same_as(expected[name])
    assert samples(folder)[: len(before) // 2] == before[: len(before) // 2]


@pytest.mark.parametrize("name", ["interrupted-study", "interrupted-grid"])
def test_a_study_or_grid_keeps_its_runs_and_makes_the_rest(copy_of, expected, name):
    before = stored_rows(folder := copy_of(name))
    assert 0 < len(before) < len(expected[name]["runs"])
    skerry("resume", folder, "--workers", 0, "--no-tracking")
    assert outcome(folder) == same_as(expected[name])
    after = stored_rows(folder)
    assert len(after) == len(expected[name]["runs"])
    assert all(new.items() >= old.items() for old, new in zip(before, after, strict=False))


@pytest.mark.parametrize("name", EXTENSIONS)
def test_a_finished_run_is_extended_as_the_release_would(copy_of, expected, name):
    before = outcome(folder := copy_of(name))
    experiments.resume(folder, **EXTENSIONS[name], **UNTRACKED)
    assert before != outcome(folder) == same_as(expected[name])


@pytest.mark.parametrize("problem", PROBLEMS)
def test_memetic_goes_on_and_ends_no_worse(copy_of, problem):
    folder = copy_of(name := f"interrupted-memetic-{problem}")
    budget = INTERRUPTED[name].settings["generations"]
    assert 0 < run_file(folder)["generations"] < budget
    assert_goes_on_and_ends_no_worse(folder, budget)


@pytest.mark.parametrize("problem", ["lrp", "md-pdptw"])
def test_memetic_is_extended_and_ends_no_worse(copy_of, problem):
    assert_goes_on_and_ends_no_worse(copy_of(f"memetic-{problem}"), 30, generations=30)


def test_a_finished_run_is_left_as_it_is(copy_of):
    folder = copy_of("paper-mcvrp")
    before = {path: path.read_bytes() for path in folder.glob("*.*")}
    assert experiments.resume(folder, **UNTRACKED) is None
    assert {path: path.read_bytes() for path in folder.glob("*.*")} == before


def assert_goes_on_and_ends_no_worse(folder, last_generation, **budget):
    old, history = read_json(folder / "solution.json"), samples(folder)
    result = experiments.resume(folder, **budget, **UNTRACKED)
    assert (result.generations, result.stopped_by) == (last_generation, "generations")
    assert result.feasible
    assert result.offspring > old["offspring"]
    # A search that had started afresh would have other times in its samples.
    assert samples(folder)[: len(history) // 2] == history[: len(history) // 2]
    if "hypervolume" in old:
        assert result.reference_point == same_as(old["reference_point"])
        assert result.hypervolume >= old["hypervolume"] * (1 - 1e-12)
    else:
        names = get_problem(old["problem"]).objectives
        was, now = old["solutions"][0]["objectives"], result.best.objectives
        assert [round(now[name], 9) for name in names] <= [round(was[name], 9) for name in names]


def samples(folder):
    columns = ["island", "generation", "seconds", "best"]
    return pq.read_table(folder / "convergence.parquet", columns=columns).to_pylist()
