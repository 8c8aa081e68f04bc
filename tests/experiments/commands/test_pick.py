from pathlib import Path

import pytest

import experiments
from tests.support import QUICK, cli
from tests.tables import TABLES

MEALS = TABLES / "hdm-lrp.yaml"


@pytest.fixture
def front():
    return experiments.solve("hdm-lrp", MEALS, generations=100, islands=1, out="run", **QUICK)


@pytest.mark.no_reports
def test_a_solution_is_picked_by_its_number_or_by_limits(front):
    assert len(cli("pick", "run").stdout.splitlines()) == len(front.solutions) + 3
    assert cli("pick", "run", "--plan", 3).exit_code == 0
    [verdict] = experiments.check("hdm-lrp", MEALS, "run/plan-3/routes.xlsx")
    assert verdict.objectives == front.solutions[2].objectives
    assert "unserved" in Path("run/plan-3/routes.csv").read_text()
    assert (Path("run/plan-3") / "routes.png").exists()

    cheapest = experiments.pick("run", at_most={"unserved": 5.5}).solution
    within = [each.objectives for each in front.solutions if each.objectives["unserved"] <= 5]
    assert cheapest.objectives == min(within, key=lambda objectives: objectives["cost"])
    most_served = experiments.pick("run", at_most={"routes": 1}, least="unserved").solution
    assert most_served == next(each for each in front.solutions if len(each.routes) == 1)


@pytest.mark.no_reports
def test_a_choice_that_cannot_be_met_is_explained(front):
    experiments.pick("run", plan=1)
    for flags, message in [
        (["--plan", 1], "this exists, and is left as it is"),
        (["--plan", 999], f"The plans go from 1 to {len(front.solutions)}"),
        (["--least", "cots"], 'Did you mean "cost"'),
        (["--at-most", "cost=-1"], "No plan keeps to the limits. The lowest are cost 0"),
        (["--at-most", "cost=cheap"], "valid number"),
        (["--plan", 2, "--least", "cost"], "Give one"),
    ]:
        result = cli("pick", "run", *flags)
        assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
