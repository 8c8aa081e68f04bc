"""Small VROOM files with random rules, and random plans for them."""

import json
import random
from pathlib import Path

from problems.vrp.formats.vroom.answer import ANSWER_FILE, vroom_files
from problems.vrp.formats.vroom.request import read_vroom
from problems.vrp.itinerary import STOP, Itinerary, Visit
from problems.vrp.options import Options
from problems.vrp.route_rules import broken_rules
from problems.vrp.solutions import solution_of
from problems.vrp.timetable import drive, with_breaks


def read(request, **options):
    text = request if isinstance(request, str) else json.dumps(request)
    return read_vroom(Path("in.json"), text, Options(**options))


def answer_of(instance, itineraries):
    return json.loads(vroom_files(instance, solution_of(instance, itineraries))[ANSWER_FILE])


def route_of(instance, kind, stops):
    visits = tuple(Visit(STOP, stop) for stop in stops)
    return with_breaks(instance, Itinerary(kind, instance.fleet[kind].starts[0], visits))


def random_request(seed):
    """It always has durations and distances, so that VROOM asks no routing server."""
    rng = random.Random(seed)
    size, loads, timed = 6, rng.randint(0, 2), rng.random() < 0.7
    zero, priced = rng.choice((0, 1_600_000_000)), rng.random() < 0.2

    def some(chance=0.4, **keys):
        return {key: value for key, value in keys.items() if rng.random() < chance}

    def amount(most):
        return [rng.randint(0, most) for _ in range(loads)]

    def windows(chance=0.4):
        ends = sorted(rng.sample(range(zero, zero + 3000), 2 * rng.randint(1, 3)))
        return some(chance * timed, time_windows=[ends[n : n + 2] for n in range(0, len(ends), 2)])

    def task(number):
        times = some(setup=rng.randint(1, 90), service=rng.randint(1, 200), description="ü")
        return {"id": number, "location_index": rng.randrange(size), **times, **windows()}

    def needs():
        return some(0.3, skills=[rng.randint(1, 2)], priority=rng.randint(0, 100))

    def rest(number):
        return {"id": number, "service": 70, **windows(0.8), **some(0.3, max_load=amount(9))}

    def vehicle(number):
        keys = rng.choice((["start_index"], ["end_index"], *[["start_index", "end_index"]] * 2))
        costs = some(fixed=500, per_km=rng.randint(1, 99), per_task_hour=rng.randint(1, 5000))
        costs |= some(0.4 * (not priced), per_hour=rng.randint(0, 9000))
        return {
            "id": number,
            "capacity": [6 + each for each in amount(9)],
            "costs": costs,
            **{key: rng.randrange(size) for key in keys},
            **some(profile="bike", skills=[1, 2], speed_factor=rng.choice((0.7, 1.3, 2))),
            **some(0.2, max_tasks=rng.randint(0, 5), max_travel_time=900, max_distance=9000),
            **some(0.6 * timed, time_window=[zero + rng.randrange(500), zero + 3500]),
            **some(0.5 * timed, breaks=[rest(n) for n in range(rng.randint(1, 2))]),
        }

    def matrix(most):
        diagonal = rng.choice((0, 0, 9))
        places = range(size)
        return [
            [diagonal if a == b else rng.randint(most // 2, most) for a in places] for b in places
        ]

    vehicles = [vehicle(number) for number in range(rng.randint(1, 3))]
    return {
        "vehicles": vehicles + [vehicles[0] | {"id": 9}] * rng.randint(0, 1),
        "jobs": [
            task(n) | needs() | some(0.6, delivery=amount(5), pickup=amount(5))
            for n in range(rng.randint(1, 7))
        ],
        "shipments": [
            {"pickup": task(n), "delivery": task(n), "amount": amount(5), **needs()}
            for n in range(rng.randint(0, 2))
        ],
        "matrices": {
            name: {"durations": matrix(300), "distances": matrix(3000)}
            | some(priced, costs=matrix(50))
            for name in ("car", "bike")
        },
    }


def random_plan(instance, seed):
    """Routes that keep every rule, by insertion at random positions."""
    rng = random.Random(seed)
    routes = [(n, []) for n, kind in enumerate(instance.fleet) for _ in range(int(kind.count))]
    for number, stop in enumerate(instance.stops):
        if stop.partner is not None and not stop.is_origin:
            continue
        kind, stops = rng.choice(routes)
        tried, position = list(stops), rng.randint(0, len(stops))
        tried.insert(position, number)
        if stop.is_origin:
            tried.insert(rng.randint(position + 1, len(tried)), stop.partner)
        if not broken_rules(instance, drive(instance, route_of(instance, kind, tried))):
            stops[:] = tried
    return [route_of(instance, kind, stops) for kind, stops in routes if stops]
