from pathlib import Path

import pytest

from problems import Solution
from tests.problems.sv_pdptw.cases import OPEN, PROBLEM, li_lim, read

TEXT = li_lim((20, (3, 4), (8, 40), (3, 9), OPEN), (15, (3, 0), OPEN, (6, 4), (0, 40)), service=2)


def solution(*routes, depot="0", **place):
    return Solution(
        depots=[{"id": depot, **place}],
        routes=[{"depot": depot, "stops": [{"id": s} for s in stops.split()]} for stops in routes],
    )


def test_the_cost_is_weighted_travel_and_waiting_without_the_way_back():
    route = solution("1 2 3 4", "")  # Legs of 5, 5, 9 and 5, and a wait of 3 at the first stop.
    assert PROBLEM.check(read(TEXT), route).objectives == {"cost": 27}
    verdict = PROBLEM.check(read(TEXT, travel_weight=2, waiting_weight=10), route)
    assert (verdict.feasible, verdict.objectives) == (True, {"cost": 78})


@pytest.mark.parametrize(
    ("damaged", "cause"),
    [
        (solution("2 1 3 4"), 'delivery "2" before its pickup "1"'),
        (solution("1 3 2 4"), 'carries 35 after "3", over the vehicle capacity 30'),
        (solution("1 2 3 2 4"), '"2" is visited 2 times'),
        (solution("1 2 3 2 4"), 'reaches "4" at 44.83095189, after its window closes at 40'),
        (solution("1 2 3"), '"4" is not visited'),
        (solution(), '"1" is not visited'),
        (solution("1 2", "3 4"), "2 routes, but only one vehicle"),
        (solution("1 2 3 4 9"), '"9", which is not a customer'),
        (solution("1 2 3 4 0"), '"0", which is not a customer'),
        (solution("1 2 3 4", depot="7"), 'Depot "7" is not in the instance'),
        (solution("1 2 3 4", x=3, y=4), 'Depot "0" is put at (3.0, 4.0)'),
    ],
)
def test_each_kind_of_violation_is_named(damaged, cause):
    assert cause in " ".join(PROBLEM.check(read(TEXT), damaged).violations)


def test_a_solution_in_the_published_format_is_read():
    instance = read(TEXT)
    published = PROBLEM.read_solution(instance, Path("s.txt"), "Solution\nRoute 1 : 1 2 3 4\n")
    assert PROBLEM.check(instance, published).feasible


def test_a_decoded_route_has_its_timetable():
    [route] = PROBLEM.decode(read(TEXT), [1, 3, 2, 4]).routes
    assert (route.travel, route.waiting, route.finish) == (24, 3, 35)
    assert [tuple(stop.model_dump().values()) for stop in route.stops] == [
        ("1", "pickup", 5, 8, 10, 20),
        ("2", "delivery", 15, 15, 17, 0),
        ("3", "pickup", 26, 26, 28, 15),
        ("4", "delivery", 33, 33, 35, 0),
    ]
