import sqlite3

import optuna
import pytest
from optuna.storages.journal import JournalFileBackend, JournalStorage

from problems import InputError
from tests.tuning.support import plan, run_study
from tuning.study.optuna_storage import Database


def in_journal(path):
    storage = JournalStorage(JournalFileBackend(str(path)))
    return optuna.load_study(study_name="skerry", storage=storage)


@pytest.mark.slow
def test_journal_and_database_hold_an_ordinary_study(tmp_path, monkeypatch):
    monkeypatch.setattr("tuning.study.optuna_storage._MAX_PENDING", 4)
    url, vary = "sqlite:///studies.db", ["route_crossover", "population", "topology"]
    study = plan(trials=14, repeats=5, vary=vary)
    made = run_study(study, journal=tmp_path / "journal", database=Database.connect(url, "north"))
    assert made.findings.dropped
    assert made.trials == run_study(study).trials
    for stored in (
        in_journal(tmp_path / "journal"),
        optuna.load_study(study_name="north", storage=url),
    ):
        assert [(t.number, t.params, t.value, t.state.name) for t in stored.trials] == [
            (t.number, t.parameters, t.score, "PRUNED" if t.dropped else "COMPLETE")
            for t in made.trials
        ]
        assert stored.best_trial.number == stored.user_attrs["chosen_trial"]
        stored.optimize(lambda trial: trial.suggest_float("route_crossover", 0, 1), n_trials=1)
        assert stored.trials[-1].number == 14


@pytest.mark.slow
def test_a_database_that_fails_costs_no_trial(tmp_path):
    database, warnings = Database.connect("sqlite:///studies.db", "north"), []
    with sqlite3.connect("studies.db") as connection:
        connection.execute("drop table trial_params")
    run_study(plan(), journal=tmp_path / "journal", database=database, warn=warnings.append)
    assert len(in_journal(tmp_path / "journal").trials) == 6
    assert ["The study goes on" in warning for warning in warnings] == [True]


@pytest.mark.parametrize(
    ("url", "message"),
    [
        ("studies.db", "not a database URL"),
        ("sqlite:///no/such/folder.db", "cannot be opened"),
        ("nosuch://ada:secret@127.0.0.1:1/db", "cannot be opened"),
    ],
)
def test_a_bad_url_is_refused_without_its_password(url, message):
    with pytest.raises(InputError, match=message) as refusal:
        Database.connect(url, "north")
    assert "secret" not in str(refusal.value)


def test_an_interrupted_study_keeps_its_finished_trials(tmp_path):
    def press_ctrl_c(progress):
        if progress.runs >= 5:
            raise KeyboardInterrupt

    made = run_study(plan(trials=500), journal=tmp_path / "journal", on_progress=press_ctrl_c)
    assert made.findings.tally.interrupted
    assert 0 < len(made.trials) < 500
    stored = in_journal(tmp_path / "journal").trials
    assert [trial.value for trial in stored] == [trial.score for trial in made.trials]
