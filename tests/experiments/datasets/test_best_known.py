"""Recognising a public instance by its content."""

import csv
from dataclasses import replace
from pathlib import Path

import pytest

import experiments
from experiments.datasets import index
from experiments.datasets.best_known import best_known_for, fingerprint
from experiments.inputs.reader import read_inputs
from problems import get_problem
from tests.support import QUICK, example


def test_a_fingerprint_changes_with_the_data_but_not_with_the_name():
    instance = get_problem("lrp").read(example("lrp"), get_problem("lrp").option_class())
    assert fingerprint(replace(instance, name="other")) == fingerprint(instance)
    assert fingerprint(replace(instance, demands=instance.demands + 1)) != fingerprint(instance)


@pytest.mark.slow
def test_every_public_instance_is_recognised_and_its_files_have_their_checksums(public_data):
    for dataset, (_, problems) in index.SETS.items():
        for each in index.files_of(dataset):
            is_optional = problems == "vrp" and not (public_data / each.file).exists()
            assert is_optional or each.is_at(public_data / each.file)
    # The instances of vrp are read in the test of their published solutions.
    for row in (row for row in index.rows_of("best_known.csv") if row["problem"] != "vrp"):
        options = {name: row[name] for name in ("compartment_unit", "rounding") if row[name]}
        inputs = read_inputs(row["problem"], row["instance"], options)
        known = best_known_for(inputs.problem, inputs.instances[0])
        assert known.name in (row["instance"], row["instance"].replace("x/", "cvrp/"))


def test_a_classic_instance_has_its_published_cost_without_rounding(public_data):
    solution = public_data / "cvrp" / "classic" / "CMT1.sol"
    [own] = experiments.check("mcvrp", "classic/CMT1", solution)
    [rounded] = experiments.check(
        "mcvrp", "classic/CMT1", solution, options={"rounding": "nearest"}
    )
    assert (own.passed, rounded.passed) == (True, False)


def test_a_gap_is_given_only_for_the_same_content_and_objective(public_data):
    text = (public_data / "cvrp" / "A-n32-k5.vrp").read_text()
    Path("mine.txt").write_bytes(text.replace("A-n32", "mine").encode("utf-16"))
    result = experiments.solve("mcvrp", "mine.txt", generations=1, islands=1, **QUICK)
    assert (result.gap.instance, result.gap.best_known) == ("cvrp/A-n32-k5", {"distance": 784})
    assert result.gap.percent == pytest.approx(100 * result.best.objectives["distance"] / 784 - 100)
    grid = experiments.grid("mcvrp", "mine.txt", generations=1, seeds=1, **QUICK)
    with (grid.folder / "tables" / "results.csv").open() as file:
        assert float(next(csv.DictReader(file))["best_known"]) == 784

    Path("A-n32-k5.vrp").write_text(text.replace("CAPACITY : 100", "CAPACITY : 101"))
    for problem, name, options in [
        ("mcvrp", "A-n32-k5.vrp", {}),
        ("mcvrp", "henke2015/10_3_3_1_01", {"compartments": 2}),
        ("pdptw", "lilim100/lc101", {"objective": "distance"}),
        ("continuous-lrp", "tuzun/111112", {}),
    ]:
        inputs = read_inputs(problem, name, options)
        assert best_known_for(inputs.problem, inputs.instances[0]) is None
