import json
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import experiments
from problems import InputError, get_problem, problem_names
from tests.problems.lrp.damage import damaged
from tests.support import QUICK, cli, example
from tests.tables import saved

STOPS = "id,kind,x,y,demand\nd,depot,0,0,\na,,3,0,1\nb,,3,4,1\nc,,0,4,1\n"
CROSSED = "Vehicle;Stop;Sequence\nvan;c;2\nvan;a;1\nvan;b;3\n"


def solve(start, capacity=3, **more):
    options = {"vehicle_capacity": capacity}
    return experiments.solve(
        "mcvrp", saved("stops.csv", STOPS), options=options, start=start, **QUICK, **more
    )


def test_a_solve_says_how_much_it_improved_on_a_table_of_routes():
    result = solve(saved("plan.csv", CROSSED), generations=5)
    assert (result.improvement.start, result.improvement.savings) == (
        {"distance": 16},
        {"distance": 2},
    )
    assert "Improved  distance 2 lower (12.50%)" in str(result)
    stored = json.loads((result.folder / "solution.json").read_text())
    assert stored["improvement"]["savings"] == {"distance": 2}
    assert "12.50%" in (result.folder / "report.html").read_text()
    assert experiments.run(result.folder, **QUICK).improvement == result.improvement
    assert solve("plan.csv", algorithm="exact").improvement == result.improvement


@pytest.mark.no_reports
def test_a_start_may_be_in_memory():
    frame = pd.DataFrame({"route": 1, "id": ["d", "a", "c", "b", "d"]})
    first = solve(frame, generations=5)
    again = solve(first.best, generations=5)
    assert (first.improvement.savings, again.improvement.savings) == (
        {"distance": 2},
        {"distance": 0},
    )
    assert experiments.resume(again.folder, generations=9, **QUICK).improvement == again.improvement


def test_a_start_that_breaks_a_rule_is_only_compared(capsys):
    result = solve(saved("plan.csv", CROSSED), capacity=1, generations=5)
    assert (result.feasible, result.improvement.broken_rules) == (True, 1)
    assert "distance 8 higher (50.00%)" in str(result)
    assert "Route 1 carries 3" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (CROSSED.replace(";b;", ";z;"), '(?s)does not fit the instance.*visits "z"'),
        (CROSSED.replace(";3", ";2"), "row 4: Sequence is 2. So is that of row 2"),
        ("stop,order\na,1\n", "no column route"),
    ],
)
def test_a_start_that_cannot_be_costed_is_refused(plan, message):
    with pytest.raises(InputError, match=message):
        solve(saved("plan.csv", plan))


@given(data=st.data())
def test_any_damage_to_a_solution_table_gives_a_verdict_or_a_clear_error(data):
    text = "route,depot,order,id,action,x,y\n1,k,0,k,start,1,1\n1,k,1,a,,3,0\n2,k,1,b,,3,4\n"
    options, plan = {"vehicle_capacity": 3, "depot_cost": 1}, data.draw(damaged(text))
    with suppress(InputError):
        files = saved("stops.csv", STOPS), saved("plan.csv", plan)
        [verdict] = experiments.check("continuous-lrp", *files, options=options)
        assert not verdict.feasible  # It leaves out c.


@pytest.mark.parametrize("name", problem_names())
@pytest.mark.no_reports
@pytest.mark.slow
def test_no_algorithm_ends_worse_than_its_start(name):
    good = experiments.solve(name, example(name), generations=300, islands=1, **QUICK)
    for algorithm in get_problem(name).algorithms:
        settings = {"algorithm": algorithm, "generations": 1, "islands": 2, "seed": 1}
        result = experiments.solve(name, example(name), start=good.folder, **settings, **QUICK)
        assert result.improvement.start == good.best.objectives
        assert tuple(result.improvement.savings.values()) >= (0,) * len(good.best.objectives)


def test_the_ratio_that_is_minimised_is_compared_too():
    options = {"objective": "cost-per-customer", "route_cost": 2}
    files = {"instance": saved("stops.csv", STOPS), "start": saved("plan.csv", "route,id\n1,b")}
    result = experiments.solve("hdm-lrp", **files, options=options, generations=20, **QUICK)
    assert result.improvement.savings == pytest.approx(
        {"cost_per_customer": 12 - 16 / 3, "cost": -4, "unserved": 2}
    )


@pytest.mark.no_reports
def test_a_changed_start_is_not_taken_for_the_one_that_a_run_began_with():
    folder = solve(saved("plan.csv", CROSSED), generations=5).folder
    Path("plan.csv").write_text(CROSSED.replace("a;1", "a;9"))
    assert "not the file that this run was made with" in cli("run", folder).stderr
    Path("plan.csv").unlink()
    assert cli("pick", folder, "--plan", 1).exit_code == 0
