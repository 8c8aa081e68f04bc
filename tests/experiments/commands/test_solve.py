import hashlib
import json
import shutil
from pathlib import Path

import matplotlib.image
import pyarrow.parquet as pq
import pytest
import yaml

import experiments
from problems import InputError
from tests.support import EXAMPLE, PAPER, QUICK


def solve(instance=EXAMPLE, **settings):
    defaults = QUICK | PAPER | {"generations": 60}
    return experiments.solve("continuous-lrp", instance, **defaults | settings)


@pytest.mark.pictures
def test_a_solve_writes_its_files():
    result = solve(islands=3, migration_interval=20, out="out")
    folder = Path("out")
    assert [path.name for path in Path().iterdir()] == ["out"]

    content = json.loads((folder / "solution.json").read_text())
    [solution] = content.pop("solutions")
    assert content == {
        "format": 1,
        "problem": "continuous-lrp",
        "offspring": 3 * 60 * 99,
        "search_seconds": result.search_seconds,
    }
    assert solution["feasible"] is True
    visited = [stop["id"] for route in solution["routes"] for stop in route["stops"]]
    assert sorted(visited) == sorted(str(n) for n in range(1, 101))
    assert experiments.check("continuous-lrp", EXAMPLE, folder)[0].passed

    convergence = pq.read_table(folder / "convergence.parquet")
    migrations = pq.read_table(folder / "migrations.parquet")
    assert convergence.schema.metadata[b"format"] == migrations.schema.metadata[b"format"] == b"1"
    assert min(convergence["best"].to_pylist()) == pytest.approx(solution["objectives"]["cost"])
    assert migrations.num_rows == 3 * 2

    run = yaml.safe_load((folder / "run.yaml").read_text())
    assert (run["format"], run["parameters"]["route_crossover"]) == (1, 0.99)
    assert run["record"]["sha256"] == [hashlib.sha256(EXAMPLE.read_bytes()).hexdigest()]

    assert f"{solution['objectives']['cost']:.2f}" in (folder / "report.html").read_text()
    for name in ("routes.png", "convergence.png"):
        assert matplotlib.image.imread(folder / name).std() > 0.05


def test_without_migration_the_log_is_empty_but_has_its_columns():
    table = pq.read_table(solve(islands=1).folder / "migrations.parquet")
    assert table.num_rows == 0
    assert {"source", "destination", "admitted"} < set(table.column_names)


@pytest.mark.parametrize(
    "settings",
    [
        {"edges": [(0, 2), (2, 1)], "island_parameters": {1: {"elites": "3"}}, "seed": 9},
        {"generations": None, "time_limit": 0.2, "options": {"depot_cost": 7}},
        {"generations": None, "time_limit": 0.5, "algorithm": "memetic"},
        {"time_limit": 0.3, "generations": 500, "island_parameters": {1: {"algorithm": "memetic"}}},
    ],
    ids=["counted", "timed", "timed memetic", "mixed"],
)
@pytest.mark.no_reports
def test_a_run_repeats_from_its_file(settings):
    first = solve(migration_interval=15, **settings)
    again = experiments.run(first.folder / "run.yaml", **QUICK)
    assert again.folder != first.folder
    assert (again.solutions, again.offspring) == (first.solutions, first.offspring)


@pytest.mark.no_reports
def test_a_changed_instance_is_not_taken_for_the_same_run():
    shutil.copy(EXAMPLE, "towns.dat")
    folder = solve("towns.dat").folder
    Path("towns.dat").write_text(experiments.generate("continuous-lrp", seed=1))
    with pytest.raises(InputError, match="is not the file that this run was made with"):
        experiments.run(folder, **QUICK)


def test_paths_in_a_run_file_are_relative_to_it():
    experiments.generate("continuous-lrp", settings={"customers": 1}, out="work/one.dat")
    Path("work/job.yaml").write_text("problem: continuous-lrp\ninstance: one.dat\ngenerations: 2\n")
    assert experiments.run("work/job.yaml", **QUICK).best.objectives == {"cost": 110}


def test_markup_in_a_file_name_is_escaped():
    name = "<b>$\\frac$ & [red]岩.dat"
    shutil.copy(EXAMPLE, name)
    result = solve(name)
    assert result.folder.parent == Path("results")
    assert "<b>" not in (page := (result.folder / "report.html").read_text())
    assert "&lt;b&gt;$\\frac$ &amp; [red]岩" in page


def test_an_empty_folder_is_used_and_a_full_one_is_not_touched():
    Path("out").mkdir()
    solve(out="out")
    before = {path: path.read_bytes() for path in Path("out").rglob("*.*")}
    with pytest.raises(InputError, match="not empty"):
        solve(out="out", seed=1)
    assert {path: path.read_bytes() for path in Path("out").rglob("*.*")} == before


def test_every_public_name_exists():
    assert all(callable(getattr(experiments, name)) for name in experiments.__all__)


@pytest.mark.no_reports
def test_a_search_too_short_for_its_migrations_says_so(capsys):
    solve(migration_interval=20)
    assert capsys.readouterr().err == ""
    solve(migration_interval=30)
    assert "before any migrant arrived" in capsys.readouterr().err
