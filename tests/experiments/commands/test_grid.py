import re
import shutil
from pathlib import Path

import moocore
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import experiments
from benchmarks.faults.outcomes import outcome_of
from tests.support import QUICK, QUICK_FLAGS, ROOT, cli, example

EXAMPLES = [
    path
    for path in sorted((ROOT / "examples").rglob("*.yaml"))
    if path.parent.name not in ("tables", "fleets")
]


def table(folder, name):
    return pd.read_csv(Path(folder) / "tables" / f"{name}.csv")


@pytest.mark.pictures
@pytest.mark.slow
def test_the_tables_agree_with_the_rows_and_can_be_rebuilt_from_them_alone():
    Path("work").mkdir()
    Path("work/known.csv").write_text("Instance;Cost\ntown-0;500,5\ntown-1;400\nother;1\n")
    Path("work/grid.yaml").write_text(
        "problem: continuous-lrp\n"
        "instances: {name: town, generate: {customers: 20}, count: 6, group: small}\n"
        "best_known: known.csv\npublished: {town-2: 600}\n"
        "algorithms: [paper, memetic]\nvary: {generations: [2, 8]}\nseeds: 3\n"
    )
    result = experiments.run("work/grid.yaml", out="out", **QUICK)
    rows = pd.read_parquet("out/runs")
    assert len(rows) == result.runs == 6 * 4 * 3
    assert set(rows.generation_limit) == set(rows.generations) == {2, 8}
    known = rows.groupby("instance").cost.min().to_dict() | {"town-0": 500.5, "town-1": 400}
    rows["gap"] = 100 * (rows.cost / rows.instance.map(known) - 1)
    expected = rows.groupby(["instance", "setting"], as_index=False).agg(
        best=("cost", "min"),
        mean=("cost", "mean"),
        deviation=("cost", "std"),
        best_gap_percent=("gap", "min"),
        mean_gap_percent=("gap", "mean"),
        seconds=("seconds", "mean"),
    )
    found = table("out", "results").sort_values(["instance", "setting"], ignore_index=True)
    pd.testing.assert_frame_equal(found[expected.columns], expected)
    assert set(found.instance[found.published == 600]) == {"town-2"}
    means = rows.groupby("setting").gap.mean()
    assert {row["setting"]: row["mean_gap_percent"] for row in result.summary} == pytest.approx(
        dict(means)
    )
    blocks = rows.pivot_table("gap", "instance", "setting").round(9)
    pair = table("out", "wilcoxon").iloc[0]
    assert pair.p == pytest.approx(stats.wilcoxon(blocks[pair.better], blocks[pair.worse]).pvalue)
    assert table("out", "friedman").p[0] == pytest.approx(
        stats.friedmanchisquare(*blocks.T.values)[1]
    )
    reached = table("out", "time-to-target").query("within_percent == 3").set_index("setting")
    near = 100 * (rows.gap <= 3).groupby(rows.setting).mean()
    assert dict(reached.reached_percent) == pytest.approx(dict(near))
    assert experiments.check(
        "continuous-lrp", "out/instances/town-3.txt", "out/solutions/town-3.json"
    )[0].passed

    page = Path("out/report.html").read_text()
    shutil.copytree("out", "bare", ignore=shutil.ignore_patterns("*.[!p]*", "*.png", "checkpoint"))
    assert {path.suffix for path in Path("bare").rglob("*.*")} == {".parquet"}
    assert cli("report", "bare", "--pdf").stdout.strip() == str(Path("bare/report.html"))
    assert Path("bare/report.html").read_text() == page
    assert Path("bare/budgets.pdf").read_bytes().startswith(b"%PDF")
    assert Path("bare/tables/results.tex").read_text() == Path("out/tables/results.tex").read_text()

    Path("work/known.csv").unlink()
    assert outcome_of(experiments.run("out", **QUICK).folder) == outcome_of(Path("out"))
    assert experiments.replay("out", 40, **QUICK).best.objectives["cost"] == rows.cost[40]


@pytest.mark.pictures
@pytest.mark.slow
def test_the_fronts_of_a_grid_are_merged_over_its_seeds():
    size = {"algorithm": "paper", "generations": 5, "seeds": 2}
    folder = experiments.grid("md-pdptw", example("md-pdptw"), **size, **QUICK).folder
    points = pd.read_parquet(folder / "fronts").iloc[:, 4:].to_numpy()
    merged = table(folder, "fronts").iloc[:, 2:].to_numpy()
    assert np.allclose(merged, np.unique(points[moocore.is_nondominated(points)], axis=0))
    assert (folder / "fronts.png").stat().st_size > 10_000


def test_a_parameter_with_two_types_gets_two_columns_and_exact_runs_once():
    algorithms = ["paper", "memetic", "exact"]
    result = experiments.grid(
        "sv-pdptw", example("sv-pdptw"), algorithms=algorithms, seeds=2, generations=20, **QUICK
    )
    rows = pd.read_parquet(result.folder / "runs")
    assert rows["paper.crossover"].dropna().tolist() == ["mx1"] * 2
    assert rows["memetic.crossover"].dropna().tolist() == [0.8] * 2
    assert (len(rows), result.summary[2]["runs_at_best_percent"]) == (5, 100)
    assert experiments.replay(
        result.folder, rows.algorithm.tolist().index("exact"), **QUICK
    ).optimal


def test_best_known_fleets_are_compared_before_distances():
    Path("known.csv").write_text("file,vehicles,distance\nsets/pdptw.txt,2,5.5\n")
    result = experiments.grid(
        "pdptw", example("pdptw"), best_known="known.csv", seeds=1, generations=2, **QUICK
    )
    [row] = table(result.folder, "results").to_dict("records")
    weight = (row["mean"] - row["mean_distance"]) / row["mean_vehicles"]
    assert row["best_known"] == pytest.approx(2 * weight + 5.5)


_ON_THE_DESIGN = re.compile("differ in effort|too small for any difference")
_WITHOUT_PROGRAMS = [file for file in EXAMPLES if file.parent.name != "solvers"]


@pytest.mark.parametrize(
    "file", _WITHOUT_PROGRAMS, ids=lambda file: f"{file.parent.name}/{file.stem}"
)
@pytest.mark.slow
def test_every_example_has_a_quick_form_that_needs_no_data(file, monkeypatch):
    monkeypatch.delenv("SKERRY_BENCHMARKS", raising=False)
    result = cli("run", file, "--quick", *QUICK_FLAGS, "--quiet", "--out", "out")
    notes = [line for line in result.stderr.splitlines() if not _ON_THE_DESIGN.search(line)]
    assert (result.exit_code, notes) == (0, [])
    assert "<img" in Path("out/report.html").read_text()


@pytest.mark.slow
def test_the_full_examples_find_their_instances(public_data):
    from experiments.commands.configure import load_job

    runs = {f"{f.parent.name}/{f.stem}": load_job(f)[1].design().most_runs for f in EXAMPLES}
    assert runs["rybickova/million-runs"] >= 1_000_000
    assert (runs["rybickova/distribution"], runs["rybickova/table-1"]) == (10_000, 360)
    assert runs["koch/tables-3-and-4"] == 150 * 11
