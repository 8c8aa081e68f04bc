import csv
from pathlib import Path

import numpy as np
import pytest

from problems import InputError
from problems.parsing.decoding import read_text
from tests.problems.md_pdptw.cases import MATRIX, PROBLEM, read
from tests.problems.pdptw.files import LC101_DAMAGE, li_lim, solution_of, table
from tests.support import ROOT

TEXT = li_lim([(3, 4, 3, 24, 20), (0, 8, 0, 12, 20)])
DEPOTS = table("a,0,0,1", "b,0,20,1")


@pytest.mark.parametrize(("rule", "tardiness"), [("departure", 4), ("arrival", 2)])
def test_a_late_solution_is_feasible_and_has_tardiness(rule, tardiness):
    """Stop 1 is reached at 5, and served from 10 to 12. Stop 2, due at 30, from 32 to 34."""
    verdict = PROBLEM.check(read(TEXT, DEPOTS, tardiness=rule), solution_of("a12", "b34", "b"))
    assert verdict.feasible
    distance = pytest.approx(5 + 20 + np.hypot(3, 24) + 12 + 4 + 8)
    assert verdict.objectives == {"distance": distance, "tardiness": tardiness, "vehicles": 2}


@pytest.mark.parametrize(
    ("solution", "message"),
    [
        (solution_of("a21", "b34"), 'Route 1 visits delivery "2" before its pickup "1".'),
        (
            solution_of("a1", "b342"),
            'Pickup "1" is on route 1, but its delivery "2" is on route 2.',
        ),
        (solution_of("a1324"), 'Route 1 carries 40 after "3", over the vehicle capacity 30.'),
        (solution_of("a12", "b3"), 'Customer "4" is not visited.'),
        (solution_of("a12", "b344"), 'Customer "4" is visited 2 times.'),
        (solution_of("a12", "b340"), 'Route 2 visits "0", which is not a customer.'),
        (solution_of("a12", "a34"), 'Depot "a" sends out 2 vehicles, but has 1.'),
        (solution_of("a12", "034"), 'Depot "0" is not in the instance.'),
        (
            solution_of("a12", "b34", depots=[{"id": "a"}]),
            'Route 2 starts at depot "b", which is not open',
        ),
        (
            solution_of("a1234", depots=[{"id": "a", "x": 3, "y": 4}]),
            'Depot "a" is put at (3.0, 4.0)',
        ),
    ],
)
def test_each_kind_of_violation_is_named(solution, message):
    [violation] = PROBLEM.check(read(TEXT, DEPOTS), solution).violations
    assert violation.startswith(message)


def test_a_route_may_reach_the_distance_limit_but_not_pass_it():
    text = li_lim([(5, 0, 9, 0, 1), (0, 5, 0, 9, 1)])
    assert PROBLEM.check(read(text, max_distance=18), solution_of("012", "034")).feasible
    [violation] = PROBLEM.check(read(text, max_distance=18), solution_of("01234")).violations
    assert violation == "Route 1 is 32.29563014 long, over the limit of 18."


@pytest.mark.parametrize(
    ("depots", "limit", "message"),
    [
        (DEPOTS, 41, r'from "1" to "2", even alone: .* depot "b", is 41.278.* limit of 41 '),
        (table("a,0,0,1", "b,0,20,0"), 45, r'from depot "a", is 49.186'),
    ],
)
def test_a_request_beyond_the_distance_limit_is_refused(depots, limit, message):
    with pytest.raises(InputError, match=message):
        read(TEXT, depots, max_distance=limit)


def test_a_request_is_not_refused_if_a_detour_is_short_enough():
    """The way to node 1 takes 40, or 3 + 11 by node 2."""
    text = MATRIX.replace("CAPACITY: 25", "CAPACITY: 30").replace("18 19", "1 19")
    assert PROBLEM.check(read(text, max_distance=40), solution_of("02134")).feasible
    with pytest.raises(InputError, match="is 36, over the limit of 35"):
        read(text, max_distance=35)


def test_a_closing_time_that_could_matter_is_noted():
    assert read(TEXT).notes == ()
    [note] = read(TEXT.replace("1000", "50")).notes
    assert "closing time 50 is ignored" in note


def test_a_decoded_route_has_its_timetable():
    row = np.array([1, 2, 3, 4, 0, 1, 0, 2, 0, 1])
    assert PROBLEM.decode(read(TEXT, DEPOTS), row).routes[1].model_dump() == {
        "depot": "b",
        "distance": 24,
        "tardiness": 0,
        "return": 28,
        "stops": [
            {"id": "3", "arrival": 12, "start": 12, "departure": 14, "tardiness": 0, "load": 20},
            {"id": "4", "arrival": 18, "start": 18, "departure": 20, "tardiness": 0, "load": 0},
        ],
    }


def test_the_published_format_is_refused_where_there_are_several_depots():
    with pytest.raises(InputError, match="at which of the 2 depots"):
        PROBLEM.read_solution(read(TEXT, DEPOTS), Path("plan.sol"), "Route 1 : 1 2 3 4")


def test_a_table_of_three_rows_gives_the_papers_set_up(public_data):
    options = PROBLEM.option_class(depots=ROOT / "examples" / "md-pdptw-depots.csv")
    instance = PROBLEM.read(public_data / "pdptw/lilim100/lc101.txt", options)
    assert [depot[1:4] for depot in instance.depots] == [(40, 50, 8), (0, 40, 8), (88, 35, 9)]


@pytest.mark.slow
def test_the_published_solutions_are_reproduced_without_tardiness(public_data):
    folder = public_data / "pdptw"
    rows = list(csv.DictReader((folder / "best_known.csv").read_text().splitlines()))
    assert len(rows) == 128
    for row in rows:
        instance = PROBLEM.read(folder / row["file"], PROBLEM.option_class(tardiness="arrival"))
        path = folder / row["solution_file"]
        verdict = PROBLEM.check(instance, PROBLEM.read_solution(instance, path, read_text(path)))
        assert verdict.feasible, path
        assert verdict.objectives == {
            "distance": pytest.approx(float(row["distance"]), abs=0.005),
            "tardiness": 0,
            "vehicles": int(row["vehicles"]),
        }


@pytest.mark.parametrize(
    ("old", "new", "message"),
    LC101_DAMAGE,
)
def test_a_damaged_published_solution_is_rejected(public_data, old, new, message):
    instance = PROBLEM.read(public_data / "pdptw/lilim100/lc101.txt", PROBLEM.option_class())
    path = public_data / "pdptw/solutions/lilim100/lc101.sol"
    solution = PROBLEM.read_solution(instance, path, read_text(path).replace(old, new))
    [violation] = PROBLEM.check(instance, solution).violations
    assert violation.startswith(message)
