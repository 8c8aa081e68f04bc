"""`run`, `replay` and `--tuned` repeat what a release stored."""

import re
from importlib.metadata import version

import pytest

import experiments
from tests.release.command_line import skerry
from tests.release.outcomes import (
    outcome,
    read_json,
    run_file,
    same_as,
    stored_rows,
    stored_solutions,
)
from tests.release.runs import FINISHED, UNTRACKED, repeat

pytestmark = pytest.mark.slow

FLAGS = ("--workers", 0, "--no-tracking", "--out", "new")


@pytest.mark.parametrize("name", [n for n, run in FINISHED.items() if run.algorithm != "memetic"])
def test_run_gives_the_stored_result(home, stored, name):
    expected = outcome(stored(name))
    assert outcome(repeat(home, name)) == same_as(expected)


@pytest.mark.parametrize("name", [n for n, run in FINISHED.items() if run.algorithm == "memetic"])
def test_run_takes_the_stored_settings_of_memetic(home, stored, name):
    """Nothing is asked of the result, since `memetic` may change between releases."""
    old, new = run_file(stored(name)), run_file(repeat(home, name))
    for key in ("algorithm", "instance", "seed", "islands", "generations"):
        assert new[key] == old[key]
    assert new["parameters"].items() >= old["parameters"].items()


@pytest.mark.parametrize(
    ("name", "algorithm"), [("study", "paper"), ("grid", "exact"), ("interrupted-grid", "paper")]
)
def test_replay_gives_the_result_in_the_row(stored, name, algorithm):
    rows = stored_rows(folder := stored(name))
    number = max(n for n, row in enumerate(rows) if row["algorithm"] == algorithm)
    result = experiments.replay(folder, number, out="new", **UNTRACKED)
    assert result.best.objectives == same_as({"cost": rows[number]["cost"]})


def test_tuned_takes_what_the_study_chose(home, tmp_path):
    study, instance = home / "results" / "study", home / "inputs" / "continuous-lrp.txt"
    best = read_json(study / "best.json")
    row = next(
        r for r in stored_rows(study) if (r["stage"], r["trial"]) == ("search", best["trial"])
    )
    budget = ("--seed", row["seed"], "--generations", row["generations"])
    skerry("solve", "continuous-lrp", instance, "--tuned", study, *budget, *FLAGS)
    used = run_file(tmp_path / "new")
    assert used["parameters"].items() >= best["parameters"].items()
    assert used.items() >= best["settings"].items() > set()
    assert stored_solutions(tmp_path / "new")[0].objectives == same_as({"cost": row["cost"]})


@pytest.mark.parametrize("recorded", ["0.0.1", version("skerry")])
@pytest.mark.parametrize("command", ["run", "replay"])
def test_another_version_is_pointed_out(copy_of, command, recorded):
    folder = copy_of("memetic-sv-pdptw" if command == "run" else "grid")
    text = (folder / "run.yaml").read_text()
    text, count = re.subn(r"(?m)^( +skerry:) .*", rf"\1 {recorded}", text)
    assert count == 1
    (folder / "run.yaml").write_text(text)
    rows = stored_rows(folder)
    row = [n for n, row in enumerate(rows) if row["algorithm"] == "memetic"][:1]
    notes = skerry(command, folder, *row, *FLAGS).stderr
    if recorded == (installed := version("skerry")):
        assert "was written with skerry" not in notes
    else:
        assert f"{folder} was written with skerry 0.0.1, and this is {installed}." in notes
