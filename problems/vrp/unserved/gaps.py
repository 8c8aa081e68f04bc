"""The gaps of a plan: the positions at which another stop could go, and the room at each."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from problems.population import Array
from problems.routing.checks import exceeds
from problems.sheet import RETURN, START
from problems.vrp.checker import depot_loads
from problems.vrp.instance import ALWAYS, VrpInstance, Window
from problems.vrp.itinerary import BREAK, RELOAD, STOP, Itinerary, Visit
from problems.vrp.legs import Leg
from problems.vrp.timetable import Step, Timetable, drive, trips_of

NOWHERE = -1
"""The place before a route without a start, and after one without an end."""


class Gap(NamedTuple):
    itinerary: Itinerary
    """It has no breaks. For a gap on a new trip, it already has the reload."""
    position: int
    route: Timetable | None
    """The route as it is in the plan. None for a new route."""


class Room(NamedTuple):
    """An array for each field, with a row for each gap. No field understates the room."""

    kind: Array
    origin: Array
    target: Array
    ready: Array
    """The earliest departure from the origin."""
    due: Array
    """The latest arrival at the target."""
    setup: Array
    """The target's, which a stop at the same place would save."""
    cost: Array
    """Of any new route, depot or reload, less the cost of the leg that a detour replaces."""
    leg_distance: Array
    leg_time: Array
    distance: Array
    driving: Array
    work: Array
    duration: Array
    stops: Array
    depot: Array
    """These six say how much may be added."""
    follows_backhaul: Array
    precedes_delivery: Array
    load_before: Array
    load_here: Array
    load_after: Array
    """The free capacity since the start of the trip, on this leg, and up to the end of the trip."""


class Gaps:
    """The gaps of all routes, and one for a new route of each type from each of its depots."""

    def __init__(self, instance: VrpInstance, timetables: Sequence[Timetable]) -> None:
        self.instance = instance
        self.depot_loads = depot_loads(instance, timetables)
        self.gaps: list[Gap] = []
        self._rows: list[tuple[object, ...]] = []
        for route in timetables:
            self._add(route, route)
            for itinerary, position in _new_trips(instance, route):
                self._add(drive(instance, itinerary), route, position)
        for number, kind in enumerate(instance.fleet):
            for depot in kind.starts if kind.count else ():
                self._add(drive(instance, Itinerary(number, depot, ())), None)
        self.room = Room(*map(np.array, zip(*self._rows, strict=True)))
        used = Counter(each.itinerary.vehicle_type for each in timetables)
        self.has_unused = [used[n] < kind.count for n, kind in enumerate(instance.fleet)]
        self.is_new = np.array([gap.route is None for gap in self.gaps])
        self.is_available = ~self.is_new | np.array(self.has_unused)[self.room.kind]

    def opening_cost(self, depot: int) -> float:
        return 0.0 if depot in self.depot_loads else self.instance.depots[depot].cost

    def _add(self, driven: Timetable, route: Timetable | None, only: int | None = None) -> None:
        instance, kind, depot = self.instance, driven.kind, driven.itinerary.depot
        itinerary = driven.itinerary._replace(visits=_without_breaks(driven))
        steps = [step for step in driven.steps if step.action != BREAK]
        if steps[-1].action != RETURN:
            steps.append(steps[-1]._replace(action=RETURN, place=None, leg=Leg()))
        hours = instance.hours_of(kind, depot)
        ready, due = _time_bounds(instance, steps, hours)
        cost = _cost_without_time(driven) + self.opening_cost(depot)
        cost -= _cost_without_time(route) if route else 0.0
        resting = sum(each.length for each in kind.breaks if each.always)
        spare = (
            kind.max_distance - driven.distance,
            kind.max_driving - driven.driving,
            kind.max_work - driven.work,
            min(kind.max_duration, hours.latest - hours.earliest) - driven.work - resting,
            kind.max_stops - len(itinerary.stops),
            instance.depots[depot].capacity - self.depot_loads.get(depot, 0.0),
        )
        loads = _free_capacities(driven)
        for position, (before, after) in enumerate(pairwise(steps)):
            if only not in (None, position):
                continue
            leg = after.leg
            last, following = (
                instance.stops[step.number] if step.action == STOP else None
                for step in (before, after)
            )
            self.gaps.append(Gap(itinerary, position, route))
            self._rows.append(
                (
                    itinerary.vehicle_type,
                    *(NOWHERE if step.place is None else step.place for step in (before, after)),
                    ready[position],
                    due[position + 1],
                    following.setup if following and after.place != before.place else 0.0,
                    cost - kind.distance_cost * leg.charged - kind.driving_cost * leg.time,
                    leg.distance,
                    leg.time,
                    *spare,
                    bool(last and last.is_backhaul),
                    bool(following and not following.is_backhaul),
                    *loads[position],
                )
            )


def _without_breaks(route: Timetable) -> tuple[Visit, ...]:
    return tuple(visit for visit in route.itinerary.visits if visit.action != BREAK)


def _cost_without_time(route: Timetable) -> float:
    return route.cost - route.kind.time_cost * route.duration


def _new_trips(instance: VrpInstance, route: Timetable) -> Iterator[tuple[Itinerary, int]]:
    """The route with an empty trip before its first or after its last, and that trip's position."""
    depots, visits = instance.reloads_of(route.kind, route.itinerary.depot), _without_breaks(route)
    if depots and sum(visit.action == RELOAD for visit in visits) < route.kind.max_reloads:
        own = route.itinerary.depot
        reload = Visit(RELOAD, own if own in depots else depots[0])
        yield route.itinerary._replace(visits=(reload, *visits)), 0
        yield route.itinerary._replace(visits=(*visits, reload)), len(visits) + 1


def _time_bounds(
    instance: VrpInstance, steps: Sequence[Step], hours: Window
) -> tuple[list[float], list[float]]:
    """The earliest departure from each step and the latest arrival, without breaks or releases."""
    windows = [instance.stops[s.number].windows if s.action == STOP else ALWAYS for s in steps]
    ready, due = [hours.earliest], [hours.latest]
    for step, own in zip(steps[1:], windows[1:], strict=True):
        arrival = ready[-1] + step.leg.time
        opens = next((w.earliest for w in own if not exceeds(arrival, w.latest)), arrival)
        ready.append(max(arrival, opens) + step.departure - step.start)
    for number in range(len(steps) - 2, -1, -1):
        step, own = steps[number], windows[number][::-1]
        latest = due[-1] - steps[number + 1].leg.time - (step.departure - step.start)
        closes = next((w.latest for w in own if not exceeds(w.earliest, latest)), math.inf)
        due.append(min(latest, closes))
    return ready, due[::-1]


def _free_capacities(route: Timetable) -> list[tuple[list[float], ...]]:
    def least(one: list[float], other: list[float]) -> list[float]:
        return list(map(min, one, other))

    rows: list[tuple[list[float], ...]] = []
    for trip in trips_of(route):
        here = [
            [capacity - load for capacity, load in zip(route.kind.capacities, s.load, strict=True)]
            for s in trip
            if s.action in (START, STOP, RELOAD)
        ]
        after = list(accumulate(reversed(here), least))[::-1]
        rows += zip(accumulate(here, least), here, after, strict=True)
    return rows
