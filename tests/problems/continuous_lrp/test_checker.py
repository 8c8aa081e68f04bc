import math
from pathlib import Path

import pytest

from problems import Solution
from tests.support import PROBLEM, instance_of

CORNERS = [(0, 0), (3, 0), (3, 4), (0, 4)]
RECTANGLE = instance_of(CORNERS, [30, 30, 30, 30])


def solution_of(*routes, depots=(("A", 0, 0),), **more):
    return Solution(
        depots=[{"id": name, "x": x, "y": y} for name, x, y in depots],
        routes=[{"depot": route[0], "stops": [{"id": c} for c in route[1:]]} for route in routes],
        **more,
    )


def test_cost_is_depots_routes_and_distance():
    verdict = PROBLEM.check(RECTANGLE, solution_of("A123", "A4"))
    assert verdict.feasible
    assert verdict.objectives == {"cost": 100 + 2 * 10 + (3 + 4 + 5) + (4 + 4)}


def test_flag_0_rounds_each_edge_up_to_hundredths():
    instance = instance_of([(0, 0), (1, 1)], whole_hundredths=True)
    assert PROBLEM.check(instance, solution_of("A12")).objectives == {"cost": 110 + 2 * 142}


@pytest.mark.parametrize(
    ("solution", "violation"),
    [
        (solution_of("A1234"), "Route 1 carries 120, over the vehicle capacity 100."),
        (solution_of("A123"), 'Customer "4" is not visited.'),
        (solution_of("A123", "A43"), 'Customer "3" is visited 2 times.'),
        (solution_of("A123", "A49"), 'Route 2 visits "9", which is not a customer.'),
        (solution_of("A123", "B4"), 'Route 2 starts at depot "B", which is not open.'),
        (
            solution_of("A12", "A34", depots=[("A", 0, 0), ("A", 1, 1)]),
            'Depot "A" is listed 2 times.',
        ),
        (solution_of("A12", "A34", depots=[("A", 3.01, 0)]), "is outside the region"),
        (solution_of("A12", "A34", depots=[("A", 1e308, -1e308)]), "is outside the region"),
    ],
)
def test_each_kind_of_violation_is_named(solution, violation):
    [found] = PROBLEM.check(RECTANGLE, solution).violations
    assert violation in found


@pytest.mark.parametrize(
    ("stated", "passed"), [(110 + 2 * math.sqrt(2), True), (112.83, True), (112.82, False)]
)
def test_a_stated_cost_must_be_right_to_the_cent(stated, passed):
    solution = solution_of("A12", objectives={"cost": stated})
    assert PROBLEM.judge(instance_of([(0, 0), (1, 1)]), solution).passed is passed


def test_differing_depot_costs_and_capacities_are_pointed_out():
    path = Path("case.dat")
    path.write_text("1\n2\n0 0\n1 1\n5 5\n10\n3\n3\n7\n100\n300\n10\n1\n")
    instance = PROBLEM.read(path, PROBLEM.option_class())
    assert instance.depot_cost == 200
    assert ["mean" in note for note in instance.notes] == [True, False]
    assert PROBLEM.read(path, PROBLEM.option_class(depot_cost=5)).depot_cost == 5
