"""`check` and `pick` read the plans that a release stored."""

import pytest

import experiments
from tests.release.command_line import skerry
from tests.release.outcomes import run_file, same_as, stored_solutions
from tests.release.runs import PROBLEMS, SOLVES, WITH_PAPER


def verdicts(folder, file=""):
    run = run_file(folder)
    # A run names data that was given in memory from its own folder.
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        return experiments.check(
            run["problem"], run["instance"], folder / file, options=run["options"]
        )


@pytest.mark.parametrize("name", [*SOLVES, *(f"interrupted-memetic-{p}" for p in PROBLEMS)])
def test_check_agrees_with_each_stored_solution(stored, name):
    solutions = stored_solutions(folder := stored(name))
    assert solutions
    for solution, verdict in zip(solutions, verdicts(folder), strict=True):
        assert verdict.objectives == same_as(solution.objectives)
        assert verdict.passed == solution.feasible == (name != "infeasible")


@pytest.mark.parametrize("problem", WITH_PAPER)
def test_check_reads_route_sheets_and_standard_solutions(stored, problem):
    for folder in (stored(f"{kind}-{problem}") for kind in ("paper", "memetic")):
        for file in ["routes.csv", "routes.xlsx", *folder.glob("solution.sol")]:
            [verdict] = verdicts(folder, file)
            assert verdict.passed
            assert verdict.objectives == pytest.approx(stored_solutions(folder)[0].objectives)


def test_the_command_check_tells_feasible_from_infeasible(home):
    arguments = ("lrp", home / "inputs/tables/lrp.yaml", home / "results/memetic-lrp")
    assert "Solution 1: feasible" in skerry("check", *arguments).stdout
    [instance] = (folder := home / "results/infeasible").glob("instances/*")
    assert "INFEASIBLE" in skerry("check", "sv-pdptw", instance, folder, status=1).stdout


@pytest.mark.parametrize(
    "name", ["memetic-hdm-lrp", "interrupted-paper-md-pdptw", "grid-of-fronts"]
)
def test_pick_writes_the_plan_with_that_number(copy_of, name):
    front = stored_solutions(folder := copy_of(name))
    assert len(front) > 1
    assert len(skerry("pick", folder).stdout.splitlines()) > len(front)
    skerry("pick", folder, "--plan", 2)
    assert stored_solutions(folder / "plan-2") == [front[1]]
    sheet = (folder / "plan-2" / "routes.csv").read_text(encoding="utf-8")
    assert all(stop.id in sheet for route in front[1].routes for stop in route.stops)


def test_pick_chooses_within_limits(copy_of):
    front = stored_solutions(folder := copy_of("paper-hdm-lrp"))
    within = [each for each in front if each.objectives["unserved"] <= 3]
    assert 1 < len(within) < len(front)
    picked = experiments.pick(folder, at_most={"unserved": 3}, least="cost")
    assert picked.solution == min(within, key=lambda each: each.objectives["cost"])
    assert picked.solution == front[picked.plan - 1]
