import csv
from pathlib import Path

import numpy as np
import pytest

from problems import InputError, Solution
from problems.parsing.decoding import read_text
from tests.problems.md_pdptw.cases import MATRIX, li_lim, table
from tests.support import ROOT

TEXT = li_lim([(3, 4, 3, 24, 20), (0, 8, 0, 12, 20)])
DEPOTS = table("a,0,0,1", "b,0,20,1")


def plan(*routes, depots=None):
    """A route is its depot and then its stops, a character each."""
    return Solution(
        depots=depots or [{"id": name} for name in {route[0] for route in routes}],
        routes=[{"depot": route[0], "stops": [{"id": n} for n in route[1:]]} for route in routes],
    )


@pytest.mark.parametrize(("rule", "tardiness"), [("departure", 4), ("arrival", 2)])
def test_a_late_plan_is_feasible_and_pays_for_it(problem, read, rule, tardiness):
    """Stop 1 is reached at 5, and served from 10 to 12. Stop 2, due at 30, from 32 to 34."""
    verdict = problem.check(read(TEXT, DEPOTS, tardiness=rule), plan("a12", "b34", "b"))
    assert verdict.feasible
    distance = pytest.approx(5 + 20 + np.hypot(3, 24) + 12 + 4 + 8)
    assert verdict.objectives == {"distance": distance, "tardiness": tardiness, "vehicles": 2}


@pytest.mark.parametrize(
    ("solution", "fault"),
    [
        (plan("a21", "b34"), 'Route 1 visits delivery "2" before its pickup "1".'),
        (plan("a1", "b342"), 'Pickup "1" is on route 1, but its delivery "2" is on route 2.'),
        (plan("a1324"), 'Route 1 carries 40 after "3", over the vehicle capacity 30.'),
        (plan("a12", "b3"), 'Customer "4" is not visited.'),
        (plan("a12", "b344"), 'Customer "4" is visited 2 times.'),
        (plan("a12", "b340"), 'Route 2 visits "0", which is not a customer.'),
        (plan("a12", "a34"), 'Depot "a" sends out 2 vehicles, but has 1.'),
        (plan("a12", "034"), 'Depot "0" is not in the instance.'),
        (
            plan("a12", "b34", depots=[{"id": "a"}]),
            'Route 2 starts at depot "b", which is not open',
        ),
        (plan("a1234", depots=[{"id": "a", "x": 3, "y": 4}]), 'Depot "a" is put at (3.0, 4.0)'),
    ],
)
def test_each_kind_of_damage_is_named(problem, read, solution, fault):
    [violation] = problem.check(read(TEXT, DEPOTS), solution).violations
    assert violation.startswith(fault)


def test_a_route_may_reach_the_distance_limit_but_not_pass_it(problem, read):
    text = li_lim([(5, 0, 9, 0, 1), (0, 5, 0, 9, 1)])
    assert problem.check(read(text, max_distance=18), plan("012", "034")).feasible
    [violation] = problem.check(read(text, max_distance=18), plan("01234")).violations
    assert violation == "Route 1 is 32.29563014 long, over the limit of 18."


@pytest.mark.parametrize(
    ("depots", "limit", "message"),
    [
        (DEPOTS, 41, r'from "1" to "2", even alone: .* depot "b", is 41.278.* limit of 41 '),
        (table("a,0,0,1", "b,0,20,0"), 45, r'from depot "a", is 49.186'),
    ],
)
def test_a_request_beyond_the_distance_limit_is_refused(read, depots, limit, message):
    with pytest.raises(InputError, match=message):
        read(TEXT, depots, max_distance=limit)


def test_a_request_is_not_refused_if_a_detour_is_short_enough(problem, read):
    """The way to node 1 takes 40, or 3 + 11 by node 2."""
    text = MATRIX.replace("CAPACITY: 25", "CAPACITY: 30").replace("18 19", "1 19")
    assert problem.check(read(text, max_distance=40), plan("02134")).feasible
    with pytest.raises(InputError, match="is 36, over the limit of 35"):
        read(text, max_distance=35)


def test_a_closing_time_that_could_matter_is_noted(read):
    assert read(TEXT).notes == ()
    [note] = read(TEXT.replace("1000", "50")).notes
    assert "closing time 50 is ignored" in note


def test_a_decoded_route_has_its_timetable(problem, read):
    row = np.array([1, 2, 3, 4, 0, 1, 0, 2, 0, 1])
    assert problem.decode(read(TEXT, DEPOTS), row).routes[1].model_dump() == {
        "depot": "b",
        "distance": 24,
        "tardiness": 0,
        "return": 28,
        "stops": [
            {"id": "3", "arrival": 12, "start": 12, "departure": 14, "tardiness": 0, "load": 20},
            {"id": "4", "arrival": 18, "start": 18, "departure": 20, "tardiness": 0, "load": 0},
        ],
    }


def test_the_published_format_is_refused_where_there_are_several_depots(problem, read):
    with pytest.raises(InputError, match="at which of the 2 depots"):
        problem.read_solution(read(TEXT, DEPOTS), Path("plan.sol"), "Route 1 : 1 2 3 4")


def test_a_table_of_three_rows_gives_the_papers_set_up(problem, public_data):
    options = problem.option_class(depots=ROOT / "examples" / "md-pdptw-depots.csv")
    instance = problem.read(public_data / "pdptw/lilim100/lc101.txt", options)
    assert [depot[1:4] for depot in instance.depots] == [(40, 50, 8), (0, 40, 8), (88, 35, 9)]


def test_the_published_solutions_are_reproduced_without_tardiness(problem, public_data):
    folder = public_data / "pdptw"
    rows = list(csv.DictReader((folder / "best_known.csv").read_text().splitlines()))
    assert len(rows) == 128
    for row in rows:
        instance = problem.read(folder / row["file"], problem.option_class(tardiness="arrival"))
        path = folder / row["solution_file"]
        verdict = problem.check(instance, problem.read_solution(instance, path, read_text(path)))
        assert verdict.feasible, path
        assert verdict.objectives == {
            "distance": pytest.approx(float(row["distance"]), abs=0.005),
            "tardiness": 0,
            "vehicles": int(row["vehicles"]),
        }


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        (": 81 78", ": 78", 'Customer "81" is not visited.'),
        ("78 104", "104 78", 'Route 1 visits delivery "104" before its pickup "78".'),
        ("79 80", "79\nRoute 11 : 80", 'Pickup "79" is on route 1, but its delivery "80" is on'),
        ("79 80", "79 80 107", 'Route 1 visits "107", which is not a customer.'),
    ],
)
def test_a_damaged_published_solution_is_rejected(problem, public_data, old, new, fault):
    instance = problem.read(public_data / "pdptw/lilim100/lc101.txt", problem.option_class())
    path = public_data / "pdptw/solutions/lilim100/lc101.sol"
    solution = problem.read_solution(instance, path, read_text(path).replace(old, new))
    [violation] = problem.check(instance, solution).violations
    assert violation.startswith(fault)
