import csv
from pathlib import Path

import numpy as np
import pytest

from experiments.inputs.solution_reader import read_solutions
from problems import InputError
from problems.parsing.decoding import read_text
from problems.pdptw.problem import PROBLEM
from tests.problems.pdptw.cases import DETOUR, read
from tests.problems.pdptw.files import LC101_DAMAGE, li_lim, solution_of, table

TEXT = li_lim([(3, 4, 3, 14, 20), (0, 8, 0, 12, 20)])
DEPOTS = table("a,0,0,1", "b,0,20,1")


@pytest.mark.parametrize("objective", ["vehicles", "distance"])
def test_a_valid_solution_has_both_objectives(objective):
    verdict = PROBLEM.check(read(TEXT, DEPOTS, objective=objective), solution_of("a12", "b34", "b"))
    assert verdict.feasible
    distance = pytest.approx(5 + 10 + np.hypot(3, 14) + 12 + 4 + 8)
    assert list(verdict.objectives.items()) == [("vehicles", 2), ("distance", distance)]


@pytest.mark.parametrize(
    ("solution", "message"),
    [
        (solution_of("a12", "b43"), 'Route 2 visits delivery "4" before its pickup "3".'),
        (
            solution_of("a1", "b342"),
            'Pickup "1" is on route 1, but its delivery "2" is on route 2.',
        ),
        (solution_of("a1342"), 'Route 1 carries 40 after "3", over the vehicle capacity 30.'),
        (solution_of("a12"), 'Customer "3" is not visited.'),
        (solution_of("a12", "b344"), 'Customer "4" is visited 2 times.'),
        (solution_of("a12", "b340"), 'Route 2 visits "0", which is not a customer.'),
        (solution_of("a12", "a34"), 'Depot "a" sends out 2 vehicles, but has 1.'),
        (solution_of("a12", "034"), 'Depot "0" is not in the instance.'),
        (
            solution_of("b", "a3412"),
            'Route 2 reaches "1" at 26.54400375, after its window closes at 20.',
        ),
    ],
)
def test_each_kind_of_violation_is_named(solution, message):
    assert PROBLEM.check(read(TEXT, DEPOTS), solution).violations[0] == message


def test_service_may_start_as_the_window_closes():
    """Depot a is 20 from the pickup, and b a little more."""
    instance = read(li_lim([(20, 0, 28, 0, 1)]), table("a,0,0,1", "b,-0.001,0,1"))
    assert PROBLEM.check(instance, solution_of("a12")).feasible
    assert PROBLEM.check(instance, solution_of("b12")).violations == (
        'Route 1 reaches "1" at 20.001, after its window closes at 20.',
        'Route 1 reaches "2" at 30.001, after its window closes at 30.',
    )


def test_every_depot_keeps_the_hours_of_the_files():
    text = li_lim([(5, 0, 9, 0, 1)]).replace("0 1000", "7 29")
    instance = read(text, table("a,0,0,1", "b,-1,0,1"))
    assert PROBLEM.check(instance, solution_of("a12")).feasible
    assert PROBLEM.check(instance, solution_of("b12")).violations == (
        'Route 1 is back at depot "b" at 31, after it closes at 29.',
    )


@pytest.mark.parametrize(
    ("depots", "closing", "cause"),
    [
        (table("a,-30,0,1", "b,26,0,1"), 99, r'"b", which does best, it reaches "1" at 21 .* 20\.'),
        (table("a,-30,0,1", "b,5,0,0"), 99, r'"a", which does best, it reaches "1" at 35 '),
        (table("a,-30,0,1", "b,0,0,1"), 26, r'"b", .* the depot again at 27 .* closes at 26\.'),
        (None, 26, "even alone: it reaches the depot again at 27 "),
    ],
)
def test_a_request_that_no_depot_can_serve_is_refused(depots, closing, cause):
    with pytest.raises(InputError, match=f'instance.txt: .* request from "1" to "2", .*{cause}'):
        read(li_lim([(5, 0, 9, 0, 1)]).replace("1000", str(closing)), depots)


def test_a_request_needs_only_one_depot_in_reach():
    text = li_lim([(500, 0, 509, 0, 1), (5, 0, 9, 0, 1)])
    assert PROBLEM.check(
        read(text, table("a,0,0,1", "b,490,0,1")), solution_of("b12", "a34")
    ).feasible


def test_a_request_is_not_refused_if_a_detour_is_in_time():
    """From node 4, the way to node 1 takes 49, or 20 + 5 + 11 by node 2."""
    assert PROBLEM.check(read(DETOUR), solution_of("02134")).feasible
    assert not PROBLEM.check(read(DETOUR), solution_of("013", "024")).feasible
    text, depots = DETOUR.replace("18 49", "48 49"), table("a,41.34,2.15,1")
    assert PROBLEM.check(
        read(text.replace("0 30 5", "0 41 5"), depots), solution_of("a2134")
    ).feasible
    with pytest.raises(InputError, match='reaches "1" at 41 at the earliest'):
        read(text, depots)


def test_an_unknown_objective_is_refused():
    with pytest.raises(InputError, match=r"objective.*distance"):
        read(TEXT, objective="time")


def test_the_published_format_is_refused_where_there_are_several_depots():
    with pytest.raises(InputError, match="at which of the 2 depots"):
        PROBLEM.read_solution(read(TEXT, DEPOTS), Path("plan.sol"), "Route 1 : 1 2 3 4")


@pytest.mark.slow
def test_the_published_solutions_are_reproduced(public_data):
    folder = public_data / "pdptw"
    rows = list(csv.DictReader((folder / "best_known.csv").read_text().splitlines()))
    assert len(rows) == 128
    for row in rows:
        instance = PROBLEM.read(folder / row["file"], PROBLEM.option_class())
        [solution] = read_solutions(folder / row["solution_file"], PROBLEM, instance)
        verdict = PROBLEM.judge(instance, solution)
        assert verdict.passed, row
        assert verdict.objectives == {
            "vehicles": int(row["vehicles"]),
            "distance": pytest.approx(float(row["distance"]), abs=0.005),
        }


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        *LC101_DAMAGE,
        (": 81 78", ": 78 81", 'Route 1 reaches "104" at 205, after its window closes at 170.'),
        ("80\nRoute 2 :", "80", 'Route 1 reaches "57" at '),
    ],
)
def test_a_damaged_published_solution_is_rejected(public_data, old, new, message):
    instance = PROBLEM.read(public_data / "pdptw/lilim100/lc101.txt", PROBLEM.option_class())
    path = public_data / "pdptw/solutions/lilim100/lc101.sol"
    solution = PROBLEM.read_solution(instance, path, read_text(path).replace(old, new))
    assert PROBLEM.check(instance, solution).violations[0].startswith(message)
