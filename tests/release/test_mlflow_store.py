"""A release's MLflow store opens with its runs, catches up, and takes new ones."""

from pathlib import Path

import pytest

import experiments
from tests.release.archive import unpack
from tests.release.command_line import skerry
from tests.release.outcomes import run_file, stored_solutions
from tests.release.runs import FINISHED, HERE, INTERRUPTED, MISSED_BY_MLFLOW

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def results(release, tmp_path_factory):
    """A copy for this file alone. Each test changes runs that the others do not look at."""
    return unpack(release, tmp_path_factory.mktemp("tracked")) / "results"


@pytest.fixture(scope="module")
def client(results):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MLFLOW_DISABLE_TELEMETRY", "true")
        patch.setenv("MLFLOW_MODEL_CATALOG_URI", "")
        from mlflow import MlflowClient

        yield MlflowClient(f"sqlite:///{results / 'mlflow.db'}")


def run_id(folder):
    return run_file(folder)["record"]["mlflow_run_id"]


def runs_of(client, folder):
    """The folder's run in MLflow, with its child runs."""
    experiment = client.get_experiment_by_name(run_file(folder)["problem"])
    return client.search_runs([experiment.experiment_id], f"tags.`skerry.folder` = '{folder}'")


def test_the_store_has_each_run_with_its_result_and_files(results, client):
    for name in FINISHED.keys() & {path.name for path in results.iterdir()} - {MISSED_BY_MLFLOW}:
        run = client.get_run(run_id(results / name))
        assert (run.info.status, run.data.params["problem"]) == ("FINISHED", FINISHED[name].problem)
    assert client.get_run(run_id(results / "interrupted-grid")).info.status == "KILLED"
    folder = results / "paper-lrp"
    cost = stored_solutions(folder)[0].objectives["cost"]
    assert client.get_run(run_id(folder)).data.metrics["cost"] == cost
    artifact = Path(client.download_artifacts(run_id(folder), "solution.json", "."))
    assert artifact.read_bytes() == (folder / "solution.json").read_bytes()


def test_sync_uploads_the_run_that_was_missed_once(results, client):
    folder = results / MISSED_BY_MLFLOW
    assert not runs_of(client, folder)
    printed = [skerry("sync", folder).stdout for _ in range(2)]
    [run] = runs_of(client, folder)
    assert all(run.info.run_id in text for text in printed)
    assert run.info.status == "FINISHED"
    distances = client.get_metric_history(run.info.run_id, "distance")
    assert [each.value for each in distances] == [
        stored_solutions(folder)[0].objectives["distance"]
    ]
    assert "routes.csv" in [each.path for each in client.list_artifacts(run.info.run_id)]


@pytest.mark.parametrize("name", ["study", "grid"])
def test_sync_adds_nothing_to_a_run_that_is_there(results, client, name):
    def contents():
        runs = runs_of(client, results / name)
        return {run.info.run_id: (run.data.params, run.data.metrics) for run in runs}

    before = contents()
    assert len(before) > 1
    assert experiments.sync(results / name) == run_id(results / name)
    assert contents() == before


def test_a_resumed_run_stays_one_run(results, client):
    folder = results / (name := "interrupted-memetic-lrp")
    [before] = runs_of(client, folder)
    result = experiments.resume(folder, **HERE)
    [after] = runs_of(client, folder)
    assert (before.info.status, after.info.status) == ("KILLED", "FINISHED")
    assert before.info.run_id == after.info.run_id == result.mlflow_run_id
    assert after.data.metrics["cost"] == result.best.objectives["cost"]
    assert after.data.metrics["generations"] == INTERRUPTED[name].settings["generations"]


def test_a_new_run_joins_the_old_experiment(results, client, monkeypatch):
    monkeypatch.setenv("SKERRY_RESULTS", str(results))
    result = experiments.run(results / "paper-sv-pdptw", **HERE)
    old, new = map(client.get_run, (run_id(results / "paper-sv-pdptw"), result.mlflow_run_id))
    assert result.folder.parent == results
    assert new.info.run_id != old.info.run_id
    assert new.info.experiment_id == old.info.experiment_id
    assert new.data.params.items() >= old.data.params.items()
    assert new.data.metrics["cost"] == pytest.approx(old.data.metrics["cost"], rel=1e-12)
