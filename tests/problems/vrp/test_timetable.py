"""The checker's timetable beside a search of every whole minute, and the checker's messages."""

from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from problems.vrp.checker import check
from problems.vrp.instance import Break, VehicleType, VrpDepot, VrpInstance, VrpStop, Window
from problems.vrp.itinerary import STOP, Itinerary, Visit
from problems.vrp.legs import leg_between
from problems.vrp.route_rules import broken_rules
from problems.vrp.solutions import solution_of
from problems.vrp.timetable import drive, with_breaks
from tests.problems.vrp.random_instances import random_instance


def _least_duration(instance, order):
    """In each minute, the vehicle drives or waits, or it starts a break or a stop."""
    kind, stops = instance.fleet[0], [instance.stops[n] for n in order]
    places = [home := instance.depots[0].place, *(stop.place for stop in stops), home]
    legs = [int(leg_between(instance, kind, a, b).time) for a, b in pairwise(places)]
    opens, closes = instance.hours_of(kind, 0)

    def is_open(task, time):
        return any(a <= time <= b for a, b in task.windows)

    @cache
    def end(time, leg, left, done):
        if time > min(closes, 260):
            return np.inf
        rests, ends = kind.breaks[done:], [end(time + 1, leg, max(left - 1, 0), done)]
        if rests and is_open(rests[0], time):
            ends.append(end(time + int(rests[0].length), leg, left, done + 1))
        if not left and leg < len(stops) and is_open(stops[leg], time):
            ends.append(end(time + int(stops[leg].service), leg + 1, legs[leg + 1], done))
        is_free = all(not each.always and time <= each.windows[-1].latest for each in rests)
        return time if not left and leg == len(stops) and is_free else min(ends)

    return min(
        end(time, 0, legs[0], done) - time
        for time in range(180, int(opens) - 1, -1)
        for done in range(len(kind.breaks) + 1)
        if all(
            not b.always and b.windows[0].earliest + b.length <= time for b in kind.breaks[:done]
        )
    )


def test_the_duration_is_the_least_of_all_timetables():
    feasible = 0
    for seed in range(40):
        instance = random_instance(seed, 3, ["several_windows", "breaks"])
        breaks = tuple(replace(each, max_load=None) for each in instance.fleet[0].breaks)
        kind = replace(instance.fleet[0], breaks=breaks, capacities=(99,))
        instance = replace(instance, fleet=(kind,))
        order = sorted(range(3), key=lambda n: instance.stops[n].windows[-1].latest)
        route = with_breaks(instance, Itinerary(0, 0, tuple(Visit(STOP, n) for n in order)))
        timetable = drive(instance, route)
        duration = np.inf if broken_rules(instance, timetable) else timetable.duration
        assert duration == _least_duration(instance, order), seed
        feasible += duration < np.inf
    assert 15 < feasible < 40


@pytest.mark.parametrize(
    ("stop", "vehicle", "message"),
    [
        ({"windows": (Window(0, 9),)}, {}, 'starts stop "b" at 10, after its latest time 9'),
        ({"release": 50, "windows": (Window(0, 59),)}, {}, '"b" at 60, after its latest time 59'),
        ({"pickup": (7,)}, {}, 'carries 7 after stop "b", over its capacity 6'),
        ({"skills": frozenset(["lift"])}, {}, 'serves stop "b" without the skill lift'),
        ({"vehicles": frozenset(["bike"])}, {}, 'serves stop "b", which is only for bike'),
        ({}, {"shift": Window(1, 20)}, "ends at 21, after its shift ends at 20"),
        ({"service": 3}, {"max_duration": 22}, "lasts 23, over its limit 22"),
        ({}, {"max_distance": 19}, "drives a distance of 20, over its limit 19"),
        ({}, {"max_stops": 1}, "serves 2 stops, over its limit 1"),
        ({}, {"breaks": (Break(id="tea", length=5, always=True),)}, 'without the break "tea"'),
    ],
)
def test_a_broken_rule_is_named_with_its_numbers(stop, vehicle, message):
    load = {"delivery": (2,), "pickup": (0,)}
    instance = VrpInstance(
        name="line",
        points=np.array([(0.0, 0), (4, 0), (10, 0)]),
        stops=(VrpStop(id="a", place=1, **load), VrpStop(id="b", place=2, **load | stop)),
        depots=(VrpDepot(id="D", place=0),),
        fleet=(VehicleType(id="van", count=1, capacities=(6,), **vehicle),),
    )
    plan = solution_of(instance, [Itinerary(0, 0, (Visit(STOP, 0), Visit(STOP, 1)))])
    [violation] = check(instance, plan).violations
    assert violation.startswith('Vehicle "van" ')
    assert message in violation
