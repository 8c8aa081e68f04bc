"""The files, options and rules of Appendix A, on an instance that can be worked out by hand."""

import json
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given

from problems import InputError, Solution, get_problem
from tests.problems.lrp.cases import prodhon
from tests.problems.lrp.damage import damaged
from tests.problems.lrp.paper.harness import row_of

PROBLEM = get_problem("hdm-lrp")
DOCUMENT = {
    "distances": "euclidean",
    "speed": 0.5,
    "distance_cost": 2,
    "max_duration": 30,
    "depots": [
        {"x": 0, "y": 0, "costs": 100, "capacity": 6, "meal_cost": 3, "vehicles": 1},
        {"x": 9, "y": 0, "costs": 50},
    ],
    "customers": [
        {"x": 3, "y": 0, "demand": 2, "unloading_time": 1},
        {"x": 3, "y": 4, "demand": 3, "unloading_time": 5},
        {"x": 9, "y": 1, "demand": 4},
    ],
}
# From the row's place to the column's: two kitchens, then three customers.
MATRIX = [[10 * row + column for column in range(5)] for row in range(5)]
TRIANGLE = ("1", "12")  # 12 miles and 5 meals, in 24 + 6 minutes.


def read(text=None, changes=None, **options):
    Path("case").write_text(text or json.dumps(DOCUMENT | (changes or {})))
    return PROBLEM.read(Path("case"), PROBLEM.option_class.parse(options))


def check(instance, *routes):
    depots = [{"id": depot} for depot in sorted({depot for depot, _ in routes})]
    routes = [{"depot": depot, "stops": [{"id": s} for s in stops]} for depot, stops in routes]
    return PROBLEM.check(instance, Solution(depots=depots, routes=routes))


@pytest.mark.parametrize(
    ("changes", "options", "cost", "unserved"),
    [
        ({}, {}, 100 + 15 + 24, 1),
        ({}, {"unserved": "demand"}, 139, 4),
        ({}, {"kitchen_cost": 0, "route_cost": 7}, 7 + 15 + 24, 1),
        ({}, {"meal_cost": 1, "distance_cost": 0.5}, 100 + 5 + 6, 1),
        ({}, {"meals": 1, "unserved": "demand"}, 100 + 6 + 24, 1),
        ({"distances": None}, {"speed": 50}, 100 + 15 + 2400, 1),
        ({"distances": MATRIX}, {"speed": 9}, 100 + 15 + 2 * (2 + 23 + 30), 1),
        ({"distance_cost": MATRIX}, {}, 100 + 15 + 3 * 2 + 4 * 23 + 5 * 30, 1),
    ],
)
def test_the_objectives(changes, options, cost, unserved):
    verdict = check(read(changes=changes, **options), TRIANGLE)
    assert (verdict.objectives, verdict.violations) == ({"cost": cost, "unserved": unserved}, ())


@pytest.mark.parametrize(
    ("changes", "options", "routes", "cause"),
    [
        ({}, {"max_duration": 29}, [TRIANGLE], "Route 1 lasts 30, over the limit 29."),
        ({}, {"unloading_time": 4}, [TRIANGLE], "Route 1 lasts 32, over the limit 30."),
        ({"speed": None, "travel_times": MATRIX}, {}, [TRIANGLE], "Route 1 lasts 61, over"),
        (
            {"max_duration": [3, 30]},
            {},
            [TRIANGLE, ("2", "3")],
            "Route 2 lasts 4, over the limit 3",
        ),
        ({"max_duration": [30]}, {}, [TRIANGLE, ("2", "3")], "2 routes, over the limit 1."),
        ({}, {"max_routes": 1}, [TRIANGLE, ("2", "3")], "2 routes, over the limit 1."),
        ({}, {}, [("1", "1"), ("1", "2")], 'Depot "1" has 2 routes, but vehicles for 1.'),
        ({}, {"vehicles": 0}, [("2", "3")], 'Depot "2" has 1 route, but vehicles for 0.'),
        ({}, {"kitchen_capacity": 4}, [TRIANGLE], 'Depot "1" supplies 5, over its capacity 4.'),
        ({}, {"vehicle_capacity": 4}, [TRIANGLE], "carries 5, over the vehicle capacity 4."),
        ({}, {}, [TRIANGLE, ("2", "1")], 'Customer "1" is visited 2 times.'),
        ({}, {}, [("1", "7")], 'Route 1 visits "7", which is not a customer.'),
        ({}, {}, [("7", "1")], 'Depot "7" is not in the instance.'),
    ],
)
def test_a_broken_rule_is_named(changes, options, routes, cause):
    [violation] = check(read(changes=changes, **options), *routes).violations
    assert cause in violation


def test_routes_may_take_their_limits_in_any_order():
    assert check(read(changes={"max_duration": [30, 4]}), ("2", "3"), TRIANGLE).feasible


def test_a_solution_states_its_service():
    solution = PROBLEM.decode(read(), row_of([(0, [0, 1])], 3))
    assert (solution.cost_per_customer, solution.cost_per_meal) == (139 / 2, 139 / 5)
    assert solution.unserved_customers == ["3"]
    assert (solution.routes[0].distance, solution.routes[0].duration) == (12, 30)


@pytest.mark.parametrize(("unserved", "total"), [("customers", 3), ("demand", 9)])
def test_serving_nobody_is_the_worst_ratio_yet_finite(unserved, total):
    goal = PROBLEM.goal(read(objective="cost-per-customer", unserved=unserved))
    ratios = goal.keys(np.array([[139.0, total - 2], [0, total]]))[:, 0]
    assert not goal.is_front
    assert ratios[0] == 139 / 2 < ratios[1] < np.inf


def test_a_customer_who_cannot_be_served_is_a_note():
    assert read().notes == ()
    [note] = read(max_duration=15).notes
    assert "even on a route of their own: 2." in note
    [note] = read(prodhon([(1, 1), (2, 2)], [31, 5])).notes
    assert "even on a route of their own: 1." in note


def test_times_without_a_limit_are_a_note():
    [note] = read(changes={"max_duration": None}).notes
    assert "there is no max_duration" in note


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"distances": "manhattan"}, '"distances" is not a list of 5 rows.*"euclidean" or'),
        ({"distances": [*MATRIX[:4], [1, 2, 3, 4, -5]]}, 'row 5 of "distances" is not valid'),
        ({"distance_cost": -1}, '"distance_cost" is not a list of 5 rows.*one such number or'),
        ({"travel_times": MATRIX}, 'both "speed" and "travel_times"'),
        ({"max_duration": [30, 0]}, '"max_duration" is not valid'),
        ({"max_duration": []}, '"max_duration" is not valid'),
        ({"speed": 0}, "The key speed is 0"),
        ({"depots": [{"x": 0, "y": 0, "costs": 1, "vehicle": 1}]}, 'Did you mean "vehicles"'),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(changes, message):
    with pytest.raises(InputError, match=f"^case.*{message}"):
        read(changes=changes)


@given(damaged(json.dumps(DOCUMENT | {"distance_cost": MATRIX, "max_duration": [30, 4]})))
def test_any_damage_gives_an_instance_or_a_clear_error(text):
    with suppress(InputError):
        assert np.isfinite(PROBLEM.goal(read(text or " ")).reference).all()


def test_a_published_solution_is_a_solution_of_full_service(public_data):
    for name in ("tuzun/coordP122112.dat", "schneider/100-5-1c.json"):
        instance = PROBLEM.read(public_data / "lrp" / name, PROBLEM.option_class())
        path = (public_data / "lrp" / "solutions" / name).with_suffix(".txt")
        verdict = PROBLEM.judge(instance, PROBLEM.read_solution(instance, path, path.read_text()))
        assert (verdict.passed, verdict.objectives["unserved"]) == (True, 0)
