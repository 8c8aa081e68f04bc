"""Driving a route in plain Python: its times, loads and cost, whether or not it keeps the rules."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from problems.routing.checks import exceeds
from problems.sheet import RETURN, START
from problems.vrp.departure import Task, best_departure
from problems.vrp.instance import ALWAYS, Amount, VehicleType, VrpInstance, Window
from problems.vrp.itinerary import BREAK, RELOAD, STOP, Itinerary, Visit
from problems.vrp.legs import Leg, leg_between, loads_along, trip_from
from problems.vrp.whole_numbers import whole_route_cost


class Step(NamedTuple):
    """A row of a timetable."""

    action: str
    """START, RETURN, or the action of a visit."""
    number: int
    """As in `Visit`. For START and RETURN it is the depot's."""
    place: int | None
    leg: Leg
    """The whole leg from the last place. A break has none, though it may lie part of the way."""
    driven: float
    """The travel time since the last step."""
    arrival: float
    start: float
    departure: float
    window: Window
    """The one in which it starts or, if it is late, the last."""
    load: Amount
    """What is on board afterwards."""


@dataclass(frozen=True)
class Timetable:
    itinerary: Itinerary
    kind: VehicleType
    steps: tuple[Step, ...]
    """From START to RETURN. A vehicle that does not return has no such step."""
    distance: float
    driving: float
    service: float
    """At stops, with any setup."""
    work: float
    cost: float

    @property
    def start(self) -> float:
        return self.steps[0].departure

    @property
    def end(self) -> float:
        return self.steps[-1].departure

    @property
    def duration(self) -> float:
        return self.end - self.start


class _Route:
    """What does not depend on the times: a leg and a task for each stop, reload and end."""

    def __init__(self, instance: VrpInstance, itinerary: Itinerary) -> None:
        self.kind = kind = instance.fleet[itinerary.vehicle_type]
        self.visits = visits = [visit for visit in itinerary.visits if visit.action != BREAK]
        self.end = instance.end_of(kind, itinerary.depot)
        self.hours = instance.hours_of(kind, itinerary.depot)
        self.opening = max(self.hours.earliest, _release(instance, visits, 0))
        self.loads = loads_along(instance, visits)
        self.places = [instance.depots[itinerary.depot].place]
        self.legs: list[Leg] = []
        self.tasks: list[Task] = []
        for position, (action, number) in enumerate(visits):
            if action == STOP:
                stop = instance.stops[number]
                service = stop.service + stop.setup * (stop.place != self.places[-1])
                self._add(instance, stop.place, stop.windows, service)
            else:
                opens, closes = (depot := instance.depots[number]).window
                window = Window(max(opens, _release(instance, visits, position + 1)), closes)
                self._add(instance, depot.place, (window,), kind.reload_time)
        self._add(
            instance, self.end.place if self.end else None, (Window(0, self.hours.latest),), 0
        )

    def _add(
        self, instance: VrpInstance, place: int | None, windows: Sequence[Window], service: float
    ) -> None:
        self.legs.append(leg := leg_between(instance, self.kind, self.places[-1], place))
        self.places.append(place)
        self.tasks.append(Task(leg.time, windows, service))

    @property
    def possible_tasks(self) -> list[Task]:
        """A reload has no window left if its trip is released after the depot has closed."""
        return [
            task._replace(windows=[w for w in task.windows if not exceeds(w.earliest, w.latest)])
            for task in self.tasks
        ]


def _release(instance: VrpInstance, visits: Sequence[Visit], first: int) -> float:
    return max((instance.stops[stop].release for stop in trip_from(visits, first)), default=0.0)


def with_breaks(instance: VrpInstance, itinerary: Itinerary) -> Itinerary:
    """Put the vehicle's breaks where they make the route shortest.

    If they fit nowhere, the result has none.
    """
    if not instance.fleet[itinerary.vehicle_type].breaks:
        return itinerary
    route = _Route(instance, itinerary)

    def may_take(rest: int, task: int | None) -> bool:
        limit = route.kind.breaks[rest].max_load
        return task is None or limit is None or not any(map(exceeds, route.loads[task], limit))

    found = best_departure(route.opening, route.possible_tasks, route.kind.breaks, may_take)
    visits = list(route.visits)
    for rest, task in sorted(found.breaks.items() if found else (), reverse=True):
        visits.insert(task, Visit(BREAK, rest))
    return itinerary._replace(visits=tuple(visits))


def drive(instance: VrpInstance, itinerary: Itinerary) -> Timetable:
    """The vehicle leaves as late as shortens its day. If no time works, it leaves at once."""
    route, stated, task = _Route(instance, itinerary), {}, 0
    for action, number in itinerary.visits:
        if action == BREAK:
            stated[number] = task
        task += action != BREAK
    kind, tasks = route.kind, route.possible_tasks
    found = best_departure(route.opening, tasks, kind.breaks, lambda k, at: stated.get(k) == at)
    steps = _steps(instance, itinerary, route, found.time if found else route.opening)

    driving = math.fsum(leg.time for leg in route.legs)
    pairs = zip(route.visits, route.tasks, strict=False)
    service = math.fsum(task.service for visit, task in pairs if visit.action == STOP)
    cost = kind.fixed_cost + kind.service_cost * service
    cost += kind.time_cost * (steps[-1].departure - steps[0].departure)
    distance_cost = kind.distance_cost * math.fsum(leg.charged for leg in route.legs)
    if instance.rounds_costs:
        drives = ((before.departure, step.arrival) for before, step in pairwise(steps))
        cost = whole_route_cost(instance, cost, distance_cost, kind.driving_cost, drives)
    else:
        cost += distance_cost + kind.driving_cost * driving
    return Timetable(
        itinerary,
        kind,
        tuple(steps),
        distance=math.fsum(leg.distance for leg in route.legs),
        driving=driving,
        service=service,
        work=driving + math.fsum(task.service for task in route.tasks),
        cost=cost,
    )


def _steps(instance: VrpInstance, itinerary: Itinerary, route: _Route, clock: float) -> list[Step]:
    """Everything happens as early as it can after the departure."""
    times, loads = (clock, clock, clock), route.loads
    steps = [Step(START, itinerary.depot, route.places[0], Leg(), 0, *times, ALWAYS[0], loads[0])]
    ends = [(RETURN, instance.depot_numbers[route.end.id])] if route.end else []
    task, left = 0, route.legs[0].time
    for action, number in (*itinerary.visits, *ends):
        if action == BREAK:
            rest = route.kind.breaks[number]
            window = _window_at(rest.windows, clock)
            start = max(clock, window.earliest)
            driven = min(left, start - clock)
            times = (clock + driven, start, start + rest.length)
            steps.append(Step(action, number, None, Leg(), driven, *times, window, loads[task]))
            left -= driven
        else:
            window = _window_at(route.tasks[task].windows, clock + left)
            start, leg = max(clock + left, window.earliest), route.legs[task]
            times = (clock + left, start, start + route.tasks[task].service)
            task += 1
            load = loads[min(task, len(loads) - 1)]
            steps.append(Step(action, number, route.places[task], leg, left, *times, window, load))
            left = route.legs[task].time if task < len(route.legs) else 0.0
        clock = times[-1]
    return steps


def _window_at(windows: Sequence[Window], arrival: float) -> Window:
    return next((each for each in windows if not exceeds(arrival, each.latest)), windows[-1])


def trips_of(timetable: Timetable) -> list[list[Step]]:
    """The steps of each trip. Each starts with START or a reload."""
    trips: list[list[Step]] = []
    for step in timetable.steps:
        if step.action in (START, RELOAD):
            trips.append([])
        trips[-1].append(step)
    return trips
