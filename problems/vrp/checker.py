"""Checking a plan in plain Python, with no code of the search."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from problems.contract import Verdict
from problems.routing.checks import exceeds
from problems.solution import Solution
from problems.vrp.instance import VrpInstance
from problems.vrp.route_rules import broken_rules, number_text
from problems.vrp.solutions import itineraries_of
from problems.vrp.timetable import Timetable, drive


def check(instance: VrpInstance, solution: Solution) -> Verdict:
    itineraries, errors = itineraries_of(instance, solution)
    if errors:
        return Verdict({}, tuple(errors))
    timetables = [drive(instance, each) for each in itineraries]
    violations = [
        f'Vehicle "{each.itinerary.vehicle}" {violation.text}.'
        for each in timetables
        for violation in broken_rules(instance, each)
    ]
    violations += _fleet(instance, timetables)
    violations += _depots(instance, timetables)
    violations += _visits(instance, timetables)
    return Verdict({"cost": math.fsum(costs_of(instance, timetables).values())}, tuple(violations))


def costs_of(instance: VrpInstance, timetables: Sequence[Timetable]) -> dict[str, float]:
    """The terms of a plan's cost."""
    opened = {each.itinerary.depot for each in timetables}
    durations = [each.duration for each in timetables] or [0.0]
    left_out = (instance.stops[stop] for stop in unserved_stops(instance, timetables))
    return {
        "route_cost": math.fsum(each.cost for each in timetables),
        "depot_cost": math.fsum(instance.depots[depot].cost for depot in opened),
        "prizes_forgone": math.fsum(stop.prize or 0.0 for stop in left_out),
        "imbalance_cost": instance.balance * (max(durations) - min(durations)),
    }


def unserved_stops(instance: VrpInstance, timetables: Sequence[Timetable]) -> list[int]:
    served = {stop for each in timetables for stop in each.itinerary.stops}
    return [stop for stop in range(len(instance.stops)) if stop not in served]


def depot_loads(instance: VrpInstance, timetables: Sequence[Timetable]) -> dict[int, float]:
    """What the routes from each open depot take of its capacity."""
    bulks = defaultdict[int, list[float]](list)
    for itinerary in (each.itinerary for each in timetables):
        bulks[itinerary.depot] += (instance.bulk(instance.stops[n]) for n in itinerary.stops)
    return {depot: math.fsum(own) for depot, own in bulks.items()}


def _fleet(instance: VrpInstance, timetables: Sequence[Timetable]) -> Iterator[str]:
    overused = set()
    for number, routes in Counter(each.itinerary.vehicle_type for each in timetables).items():
        if routes > (kind := instance.fleet[number]).count:
            overused.add(kind.id)
            yield f'{routes} routes use the vehicle "{kind.id}", and the fleet has {kind.count:g}.'
    for name, routes in Counter(each.itinerary.vehicle for each in timetables).items():
        if routes > 1 and name not in overused:
            yield f'Vehicle "{name}" has {routes} routes.'


def _depots(instance: VrpInstance, timetables: Sequence[Timetable]) -> Iterator[str]:
    for number, load in depot_loads(instance, timetables).items():
        if exceeds(load, (depot := instance.depots[number]).capacity):
            yield (
                f'Depot "{depot.id}" handles {number_text(load)}, over its capacity '
                f"{number_text(depot.capacity)}."
            )


def _visits(instance: VrpInstance, timetables: Sequence[Timetable]) -> Iterator[str]:
    visits = Counter(stop for each in timetables for stop in each.itinerary.stops)
    for number, stop in enumerate(instance.stops):
        if visits[number] > 1:
            yield f'Stop "{stop.id}" is visited {visits[number]} times.'
        elif not (visits[number] or stop.prize is not None or instance.allows_unserved):
            yield f'Stop "{stop.id}" is not served. To accept that, give --option unserved=allow.'
