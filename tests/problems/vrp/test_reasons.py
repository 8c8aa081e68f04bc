import math
import random
from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np
import pytest

from problems.routing.travel import Atlas
from problems.vrp.instance import (
    Break,
    Profile,
    VehicleType,
    VrpDepot,
    VrpInstance,
    VrpStop,
    Window,
)
from problems.vrp.itinerary import STOP, Itinerary, Visit
from problems.vrp.reasons import reasons_for
from problems.vrp.route_rules import broken_rules
from problems.vrp.timetable import drive
from tests.problems.vrp.formats.vroom.cases import random_plan, random_request, read, route_of


def reason(stop=(), van=(), depot=(), fleet=(), **more):
    """On a line, the van serves "a" at 10, and leaves out "b" at 30."""
    loads = {"delivery": (6.0,), "pickup": (0.0,)}
    instance = VrpInstance(
        name="line",
        points=np.array([[0.0, 0], [10, 0], [30, 0]]),
        stops=(VrpStop(id="a", place=1, **loads), VrpStop(id="b", place=2, **loads | dict(stop))),
        depots=(VrpDepot(id="D", place=0, **dict(depot)),),
        fleet=(VehicleType(id="van", **{"count": 1, "capacities": (20.0,), **dict(van)}), *fleet),
        **more,
    )
    reasons = reasons_for(instance, [drive(instance, Itinerary(0, 0, (Visit(STOP, 0),), "van"))])
    assert list(reasons) == [1]
    return reasons[1]


SMALL = {"capacities": (10.0,)}
BIKE = VehicleType(id="bike", count=1, capacities=(10.0,), max_distance=50)


@pytest.mark.parametrize(
    ("case", "text"),
    [
        ({"stop": {"skills": frozenset(["cold"])}}, "No vehicle has the skill cold."),
        (
            {"stop": {"skills": frozenset("xy")}, "van": {"skills": frozenset("x")}}
            | {"fleet": [replace(BIKE, skills=frozenset("y"))]},
            "No vehicle has all of the skills x, y.",
        ),
        ({"stop": {"vehicles": frozenset()}}, "No vehicle is allowed to serve it."),
        (
            {"stop": {"pickup": (25.0,)}},
            "Its load 25 exceeds the largest capacity of any vehicle, 20.",
        ),
        (
            {"stop": {"windows": (Window(0, 600),)}, "van": {"shift": Window(612, 900)}}
            | {"profiles": (Profile(atlas=Atlas(clock=True)),)},
            "Even driven to directly, it is reached at 10:42, after its window closes at 10:00.",
        ),
        (
            {"van": {"max_distance": 50}},
            'Even with no other stop, vehicle "van" drives a distance of 60, over its limit 50.',
        ),
        (
            {"stop": {"prize": 12}},
            "Its prize 12 is less than the cheapest detour, which costs at least 40.",
        ),
        (
            {"stop": {"prize": 12}, "van": {"distance_cost": 0, "time_cost": 2}},
            "Its prize 12 is less than the cheapest detour found, which costs 80.",
        ),
        (
            {"van": SMALL},
            "The only vehicle that may serve it and can carry it is in use. The nearest miss "
            'found: with it as the first stop, vehicle "van" carries 12 after depot "D", over its '
            "capacity 10.",
        ),
        (
            {"depot": {"capacity": 8}},
            'Depot "D" has no room for its load 6: it handles 6 of its capacity 8.',
        ),
        (
            {"stop": {"prize": 50}},
            'It would fit: vehicle "van" could serve it as the first stop at an extra cost of 40, '
            "less than its prize 50. A longer search may add it.",
        ),
    ],
)
def test_the_reason_has_its_numbers(case, text):
    assert reason(**case) == text


def test_an_unused_vehicle_or_another_trip_is_offered():
    assert "on a route of its own at an extra cost of 60" in reason(van=SMALL | {"count": 2})
    assert "would fit" in reason(van=SMALL | {"reload_depots": (0,)})


def test_an_unused_vehicle_that_cannot_serve_it_is_explained():
    text = reason(van=SMALL, fleet=[BIKE])
    assert text.startswith('Vehicle "van" is in use.')
    assert '"bike" drives a distance of 60, over its limit 50' in text


def test_a_break_that_does_not_fit_is_named():
    lunch = Break(id="lunch", length=9, windows=(Window(35, 36),), always=True)
    text = reason({"windows": (Window(30, 31),), "service": 20}, {"breaks": (lunch,)})
    assert 'cannot fit in its break "lunch" (to start from 35 to 36)' in text


def fits_somewhere(instance, plan, request):
    routes = [(each.vehicle_type, each.stops) for each in plan]
    for number, kind in enumerate(instance.fleet):
        routes += [(number, [])] * (sum(own == number for own, _ in routes) < kind.count)
    for kind, stops in routes:
        for positions in combinations_with_replacement(range(len(stops) + 1), len(request)):
            tried = list(stops)
            for position, stop in reversed(list(zip(positions, request, strict=True))):
                tried.insert(position, stop)
            if not broken_rules(instance, drive(instance, route_of(instance, kind, tried))):
                return True
    return False


def with_other_rules(instance, seed):
    """Rules that VROOM's files cannot state."""
    rng = random.Random(seed)
    stops = (
        replace(
            s, release=rng.choice((0, 0, 400)), is_backhaul=s.partner is None and rng.random() < 0.3
        )
        for s in instance.stops
    )
    limits = (
        {"max_duration": rng.choice((700, math.inf)), "max_work": rng.choice((600, math.inf))}
        | {"space": rng.choice((6, math.inf)), "time_cost": 1}
        | {"breaks": tuple(replace(each, always=False) for each in kind.breaks)}
        for kind in instance.fleet
    )
    fleet = (replace(kind, **own) for kind, own in zip(instance.fleet, limits, strict=True))
    rules = {"products": (0,), "backhauls_alone": rng.random() < 0.5, "balance": 1}
    return replace(instance, stops=tuple(stops), fleet=tuple(fleet), **rules)


def test_a_stop_is_said_to_fit_just_when_it_does():
    outcomes = set()
    for seed in range(200):
        instance = read(random_request(seed))
        instance = with_other_rules(instance, seed) if seed % 2 else instance
        plan = random_plan(instance, seed)
        for number, text in reasons_for(instance, [drive(instance, each) for each in plan]).items():
            partner = instance.stops[number].partner
            request = [number] if partner is None else sorted((number, partner))
            outcomes.add(fits := fits_somewhere(instance, plan, request))
            assert ("would fit" in text) == fits, (seed, text)
    assert outcomes == {True, False}


def crowded(count, served, length, prize=None):
    """Full routes of the same length, and many stops that are left out."""
    rng = random.Random(0)
    stops = (
        VrpStop(id=str(n), place=n + 1, delivery=(1.0,), pickup=(0.0,), prize=prize)
        for n in range(count)
    )
    instance = VrpInstance(
        name="crowded",
        points=np.array([[rng.random() * 1e3, rng.random() * 1e3] for _ in range(count + 1)]),
        stops=tuple(stops),
        depots=(VrpDepot(id="D", place=0),),
        fleet=(
            VehicleType(
                id="van", count=math.inf if prize else served // length, capacities=(length,)
            ),
        ),
    )
    routes = (range(first, first + length) for first in range(0, served, length))
    return instance, [drive(instance, route_of(instance, 0, stops)) for stops in routes]


def test_on_a_large_plan_the_message_says_what_was_tried():
    reasons = reasons_for(*crowded(2_000, 1_000, 500))
    assert len(reasons) == 1_000
    assert reasons[1_000].startswith("All 2 vehicles that may serve it and can carry it are in use")
    assert "nearest miss found nearby" in reasons[1_000]
    assert reasons[1_000].endswith("exceeds its capacity by 1.")
