import copy
import json
import math
import random

import pytest

from problems import InputError
from problems.vrp.checker import check
from problems.vrp.formats.vroom.places import MAX_ROUNDED_PLACES
from problems.vrp.instance import Window
from problems.vrp.legs import leg_between
from problems.vrp.solutions import solution_of
from tests.problems.vrp.formats.vroom.cases import (
    answer_of,
    random_plan,
    random_request,
    read,
    route_of,
)

DURATIONS = [[0, 100, 200], [110, 0, 50], [210, 60, 0]]
ON_EARTH = {
    "vehicles": [{"id": 1, "start": [5, 0]}],
    "jobs": [{"id": 1, "location": [5.1, 0]}, {"id": 2, "location": [5.1, 0]}],
}


def request(vehicle=(), job=(), **more):
    return {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0, **dict(vehicle)}],
        "jobs": [{"id": 7, "location_index": 1, **dict(job)}],
        "matrices": {"car": {"durations": DURATIONS}},
        **more,
    }


def verdict_of(data, stops=(0,), **options):
    instance = read(data, **options)
    return check(instance, solution_of(instance, [route_of(instance, 0, stops)]))


@pytest.mark.parametrize(
    ("vehicle", "job", "cost"),
    [
        ({}, {}, 210),
        ({"end_index": None}, {}, 100),
        ({"start_index": None}, {}, 110),
        ({"end_index": 2}, {}, 150),
        ({"costs": {"fixed": 9, "per_hour": 100}}, {}, 9 + 5),
        ({"costs": {"per_hour": 100}}, {"time_windows": [[0, 999]]}, 6),
        ({"costs": {"per_task_hour": 1800}}, {"service": 11, "setup": 4}, 210 + 7),
        ({"costs": {"per_task_hour": 1800}, "breaks": [{"id": 1, "service": 40}]}, {}, 210 + 20),
        ({"speed_factor": 0.3}, {}, 700),
        ({"speed_factor": 0.3, "time_window": [0, 999]}, {}, 699),
    ],
)
def test_a_route_costs_what_it_does_in_vroom(vehicle, job, cost):
    assert verdict_of(request(vehicle, job)).objectives == {"cost": cost}


def test_a_late_arrival_is_shown_in_exact_seconds():
    day = 1_600_000_000
    data = request({"time_window": [day, day + 999]}, {"time_windows": [[day, day + 100]]})
    assert verdict_of(data).feasible
    data["vehicles"][0] |= {"start_index": 2, "speed_factor": 0.595}
    [violation] = verdict_of(data).violations
    assert "at 1600000100.8 s, after its latest time 1600000100 s" in violation


def test_equal_vehicles_are_one_type_and_keep_their_ids():
    vehicles = [{"id": n, "start_index": 0, "breaks": [{"id": 10 * n}]} for n in (5, 3, 8)]
    vehicles[1]["max_tasks"] = 1
    vehicles[2] |= {"description": "blue", "skills": [4]}
    instance = read(
        request(vehicles=vehicles, jobs=[{"id": n, "location_index": n} for n in (1, 2)])
    )
    assert [kind.count for kind in instance.fleet] == [2, 1]
    plan = [route_of(instance, 0, [0]), route_of(instance, 0, [1])]
    assert [route.vehicle for route in solution_of(instance, plan).routes] == ["5", "8"]
    steps = [step for route in answer_of(instance, plan)["routes"] for step in route["steps"]]
    assert [step["id"] for step in steps if step["type"] == "break"] == [50, 80]


def test_ids_may_repeat_between_kinds_of_task():
    ends = {"pickup": {"id": 7, "location_index": 1}, "delivery": {"id": 8, "location_index": 2}}
    instance = read(request(shipments=[ends | {"priority": 3}]))
    assert [(s.id, s.partner, s.priority) for s in instance.stops] == [
        ("7", None, 0),
        ("pickup-7", 2, 3),
        ("8", 1, 3),
    ]


def test_deprecated_keys_and_unsorted_windows_are_read():
    data = request({"capacity": [4]}, {"amount": [3], "time_windows": [[50, 60], [1, 2]]})
    data["matrix"] = data.pop("matrices")["car"]["durations"]
    [stop] = read(data).stops
    assert (stop.delivery, stop.windows) == ((3,), (Window(1, 2), Window(50, 60)))


def test_tasks_may_be_left_out_unless_the_option_refuses():
    data = request(jobs=[{"id": n, "location_index": n} for n in (1, 2)])
    assert verdict_of(data).feasible
    assert not verdict_of(data, unserved="refuse").feasible


def test_without_matrices_a_speed_gives_whole_seconds_along_great_circles():
    with pytest.raises(InputError, match="--option speed=40"):
        read(ON_EARTH)
    instance = read(ON_EARTH, speed=36)
    assert leg_between(instance, instance.fleet[0], 0, 1)[:2] == (11_120, 1_112)
    assert [stop.place for stop in instance.stops] == [1, 1]
    assert "great circles" in instance.notes[0]


def test_many_places_need_no_matrix():
    jobs = [{"id": n, "location": [5.1, n / 1e4]} for n in range(MAX_ROUNDED_PLACES)]
    instance = read(ON_EARTH | {"jobs": jobs}, speed=36)
    assert instance.atlas.distances is None
    assert answer_of(instance, [route_of(instance, 0, [0])])["summary"]["cost"] == 1_112


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("[1]", "not an input of VROOM"),
        ('{"vehicles": [', "line 1, column 15"),
        ('{"jobs": [{"id": 4, "setup": 1, "setup": 2}]}', 'id 4 has the key "setup" twice'),
        (request(options={"g": True}), 'at options: the key "options" is not supported'),
        (request({"steps": []}), 'vehicles[0].steps: the key "steps" is not supported'),
        (request({"costs": {"per_kn": 1}}), 'Did you mean "per_km"'),
        (request(job={"service_per_type": {}}), "jobs[0].service_per_type: the key"),
        (request(matrices={"car": {"tolls": []}}), "matrices.car.tolls: the key"),
        (request(job={"service": -1}), "jobs[0].service: -1 is not a whole number"),
        (request(job={"service": math.nan}), "NaN is not a whole number"),
        (request(job={"priority": 101}), "from 0 to 100"),
        (request(job={"time_windows": [[5, 1]]}), "ends before it starts"),
        (request(job={"time_windows": [[1, 5], [5, 9]]}), "overlap"),
        (request(job={"delivery": [1]}), "jobs[0].delivery: its length is 1"),
        (request(job={"location_index": 3}), "jobs[0].location_index: 3 is outside"),
        (request(job={"location_index": None}), "jobs[0].location_index: this key is missing"),
        (request(jobs=[{"id": 1, "location_index": 1}] * 2), "also the id of jobs[0]"),
        (request(jobs=[]), "there is no task"),
        (request(vehicles=[]), "Add a vehicle"),
        (request(vehicles=[{"id": 1}]), "neither a start nor an end"),
        (request({"speed_factor": 0}), "vehicles[0].speed_factor"),
        (request({"profile": "bike"}), '"bike" has no durations (there are some for "car")'),
        (request({"max_distance": 5}), "Add matrices.car.distances"),
        (request(matrices={"car": {"durations": [[0, 1]]}}), "Make it square"),
        (request(matrices={"car": {"durations": [[0, 1], [None, 0]]}}), "[1][0] is null"),
        (request({"costs": {"per_hour": 1}}, matrices={"car": {"costs": DURATIONS}}), "per_hour"),
        (ON_EARTH | {"vehicles": [{"id": 1, "end": [5, 95]}]}, "not on the earth"),
    ],
)
def test_bad_input_is_refused_with_its_place(data, message):
    with pytest.raises(InputError) as error:
        read(data)
    assert message in str(error.value)


def damaged(data, rng):
    """With one value, at any depth, replaced or removed."""
    data = parent = copy.deepcopy(data)
    while True:
        key = rng.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
        if not (isinstance(parent[key], dict | list) and parent[key]) or rng.random() < 0.2:
            break
        parent = parent[key]
    values = [None, True, -1, 0, 0.5, 2**32 - 1, 10**400, math.inf, "", "\ud800", [], [[]], {}]
    parent[key] = rng.choice(values)
    if rng.random() < 0.2:
        del parent[key]
    return data


def test_a_damaged_file_is_refused_or_can_be_answered():
    refused = 0
    for seed in range(200):
        try:
            instance = read(damaged(random_request(seed), random.Random(seed)))
        except InputError as error:
            refused += "in.json" in str(error)
        else:
            answer = answer_of(instance, random_plan(instance, seed))
            assert json.dumps(answer, ensure_ascii=False, allow_nan=False).encode()
    assert 100 < refused < 200
