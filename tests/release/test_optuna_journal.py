"""Optuna opens a release's study, before and after Skerry adds to it."""

import optuna
from optuna.storages.journal import JournalFileBackend, JournalStorage

import experiments
from tests.release.outcomes import read_json
from tests.release.runs import INTERRUPTED, UNTRACKED


def trials_in(folder):
    storage = JournalStorage(JournalFileBackend(str(folder / "study.journal")))
    return optuna.load_study(study_name="skerry", storage=storage).trials


def test_the_journal_holds_the_chosen_trial(copy_of):
    best = read_json((folder := copy_of("study")) / "best.json")
    chosen, values = trials_in(folder)[best["trial"]], best["parameters"] | best["settings"]
    assert chosen.value == best["score"]
    assert chosen.params == {name: values[name] for name in best["varied"]}


def test_a_resumed_study_adds_only_the_missing_trials(copy_of):
    before = trials_in(folder := copy_of("interrupted-study"))
    experiments.resume(folder, **UNTRACKED)
    after = trials_in(folder)
    assert 0 < len(before) < len(after) == INTERRUPTED["interrupted-study"].settings["trials"]
    assert after[: len(before)] == before
