"""Timetables, and the messages for violated constraints."""

import pytest

from problems.routing.pickup_delivery import checks
from problems.routing.pickup_delivery.solutions import read_routes
from tests.problems.routing.pickup_delivery.instances import LI_LIM, PATH, read


def solution_of(*routes):
    return read_routes(PATH, "".join(f"Route 1 : {route}\n" for route in routes))


def test_a_timetable_waits_for_windows_to_open():
    file = read(LI_LIM.replace("0 60 2", "0 15 2"))
    visits = checks.timetable(file, [1, 4])
    assert visits == [(1, 5, 5, 10, 12), (4, 4, 16, 16, 18)]
    assert checks.timetable(file, [1], first_leg=30) == [(1, 30, 30, 30, 32)]
    assert list(checks.late_visits(file, 3, visits)) == [
        'Route 3 reaches "7" at 16, after its window closes at 15.'
    ]


@pytest.mark.parametrize(
    ("routes", "violations"),
    [
        (["1 7 3 2"], []),
        (["7 1", "3 2"], ['Route 1 visits delivery "7" before its pickup "1".']),
        (["1", "3 2 7"], ['Pickup "1" is on route 1, but its delivery "7" is on route 2.']),
        (["1 3 2 7"], ['Route 1 carries 35 after "3", over the vehicle capacity 30.']),
    ],
)
def test_each_violation_is_named(routes, violations):
    file, solution = read(LI_LIM), solution_of(*routes)
    assert [
        *checks.broken_requests(file, solution),
        *checks.overloads_on_board(file, solution),
    ] == violations
