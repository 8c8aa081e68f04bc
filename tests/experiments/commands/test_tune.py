import json
from pathlib import Path

import optuna
import pandas as pd
import pytest
import yaml

import experiments
from benchmarks.faults.outcomes import outcome_of
from problems import InputError
from tests.support import EXAMPLE, PAPER, QUICK, QUICK_FLAGS, cli, example

SMALL = QUICK | PAPER | {"trials": 5, "repeats": 2, "generations": 20}


def rows_of(folder):
    return pd.read_parquet(Path(folder) / "runs")


@pytest.mark.slow
def test_a_study_stores_its_runs_and_solve_can_use_its_choice():
    flags = "--algorithm paper --set elites=2 --vary population=200..400 --vary topology=ring,star"
    more = "--trials 5 --repeats 2 --no-racing --generations 20 --storage sqlite:///studies.db"
    result = cli(
        "tune", "continuous-lrp", EXAMPLE, *f"{flags} {more} --out out".split(), *QUICK_FLAGS
    )
    assert "better than the defaults in 3 pairs of runs" in result.stdout
    assert " a second" in result.stderr
    assert " left" in result.stderr
    rows, best = rows_of("out"), json.loads(Path("out/best.json").read_text())
    assert rows.stage.value_counts().to_dict() == {"search": 10, "final": 12, "check": 6}
    means = rows.groupby(["stage", "trial"]).cost.mean()
    assert best["trial"] == means["final"].drop(-1).idxmin()
    assert best["score"] == pytest.approx(means["search"][best["trial"]])
    saving = 1 - means["check"][best["trial"]] / means["check"][-1]
    assert best["gain"]["mean"] == pytest.approx(saving)
    stored = optuna.load_study(study_name=None, storage="sqlite:///studies.db")
    assert (stored.study_name in result.stdout, len(stored.trials)) == (True, 5)
    [verdict] = experiments.check("continuous-lrp", EXAMPLE, "out")
    assert verdict.objectives["cost"] == rows.cost.min()

    row = rows[rows.trial == best["trial"]].iloc[-1]
    solve = (
        "solve",
        "continuous-lrp",
        EXAMPLE,
        "--generations",
        20,
        "--seed",
        row.seed,
        *QUICK_FLAGS,
    )
    assert f"cost {row.cost:.2f}" in cli(*solve, "--tuned", "out/best.json").stdout
    cli(*solve, "--tuned", "out", "--set", "elites=3", "--islands", 2, "--out", "own")
    own = yaml.safe_load(Path("own/run.yaml").read_text())
    assert own["parameters"] == best["parameters"] | {"elites": 3}
    assert (own["islands"], own["topology"]) == (2, row.topology)
    for clash, message in [
        (("--tuned", "out", "--algorithm", "memetic"), "for the algorithm paper, not for memetic"),
        (("--tuned", "out/solution.json"), "not a study's best.json"),
        (("--tuned", "absent"), "no such file"),
    ]:
        assert message in cli(*solve, *clash).stderr
    assert "This is the result in row 27" in cli("replay", "out", 27, *QUICK_FLAGS).stderr
    assert "the rows go from 0 to 27" in cli("replay", "out", 28, *QUICK_FLAGS).stderr


def test_a_study_tells_instances_of_one_name_apart_and_repeats_from_its_file():
    paths = ["a/towns.dat", "b/towns.dat"]
    for seed, path in enumerate(paths):
        experiments.generate("continuous-lrp", seed=seed, settings={"customers": 15}, out=path)
    tests = {"generate": {"customers": 12}}
    first = experiments.tune(
        "continuous-lrp", "?/*.dat", test_instances=tests, vary="population", **SMALL
    )
    rows = rows_of(first.folder)
    assert set(rows.instance[rows.stage != "test"]) == {str(Path(p).absolute()) for p in paths}
    assert set(rows.instance[rows.stage == "test"]) == {"customers-12-seed-0"}
    assert (first.relative, first.default_score) == (True, 0)
    assert len(list((first.folder / "solutions").iterdir())) == 3

    again = experiments.run(first.folder, **QUICK)
    assert (again.parameters, again.test_gain) == (first.parameters, first.test_gain)
    assert outcome_of(again.folder) == outcome_of(first.folder)
    with pytest.raises(InputError, match="named twice"):
        experiments.tune("continuous-lrp", paths, test_instances=paths[0], **SMALL)


@pytest.mark.no_reports
def test_a_timed_run_of_memetic_repeats_from_its_row():
    budget = {"trials": 2, "repeats": 1, "time_limit": 0.2, "islands": 2, "finalists": 0}
    study = experiments.tune("continuous-lrp", EXAMPLE, **budget, **QUICK)
    row = rows_of(study.folder).iloc[1]
    again = experiments.replay(study.folder, 1, **QUICK)
    assert (again.best.objectives["cost"], again.offspring) == (row.cost, row.offspring)


@pytest.mark.parametrize(
    ("command", "size"),
    [
        ("tune", {"trials": 4, "repeats": 3, "finalists": 1, "final_repeats": 2, "islands": 2}),
        ("grid", {"algorithms": ["paper", "memetic"], "seeds": 2}),
    ],
)
@pytest.mark.no_reports
@pytest.mark.slow
def test_a_timed_study_or_grid_repeats_from_its_file(command, size):
    first = getattr(experiments, command)(
        "mcvrp", example("mcvrp"), time_limit=0.02, **size, **QUICK
    )
    again = experiments.run(first.folder / "run.yaml", **QUICK)
    assert outcome_of(again.folder) == outcome_of(first.folder)
    assert "time" in set(rows_of(first.folder).stopped_by)


@pytest.mark.pictures
@pytest.mark.slow
def test_infeasible_runs_do_not_break_a_study():
    settings = {"vary": ["crossover"], "sampler": "grid", "repeats": 6, "generations": 30}
    result = experiments.tune("sv-pdptw", example("sv-pdptw"), **settings, **PAPER, **QUICK)
    shares = rows_of(result.folder).query("stage == 'final'").groupby("trial").feasible.mean()
    assert shares.min() < shares[result.best_trial] == shares.drop(-1).max()
    assert result.feasible
    assert "found nothing feasible" in (result.folder / "report.html").read_text()


@pytest.mark.no_reports
def test_a_trace_ends_where_its_run_converged():
    settings = {"algorithm": "paper", "parameters": {"patience": 30}, "seeds": 1}
    folder = experiments.grid("mcvrp", example("mcvrp"), time_limit=60, **settings, **QUICK).folder
    [run] = pd.read_parquet(folder / "runs").to_dict("records")
    assert run["stopped_by"] == "converged"
    assert pd.read_parquet(folder / "traces")["generation"].max() == run["generations"]
