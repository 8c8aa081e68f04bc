"""The legs and loads along a route, in plain Python."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from problems.routing.checks import leg_length, leg_time
from problems.vrp.instance import Amount, VehicleType, VrpInstance
from problems.vrp.itinerary import RELOAD, STOP, Visit


class Leg(NamedTuple):
    distance: float = 0.0
    time: float = 0.0
    charged: float = 0.0
    """What the cost for each distance applies to."""
    is_closed: bool = False


def leg_between(
    instance: VrpInstance, kind: VehicleType, origin: int | None, target: int | None
) -> Leg:
    """The leg between two places. From or to nowhere, it takes nothing."""
    if origin is None or target is None:
        return Leg()
    atlas, costs = (profile := instance.profiles[kind.profile]).atlas, profile.costs
    distance = _rounded(leg_length(atlas, instance.coordinates, origin, target), instance.rounding)
    return Leg(
        distance,
        leg_time(atlas, origin, target, distance) * kind.pace,
        distance if costs is None else float(costs[origin, target]),
        atlas.closed is not None and bool(atlas.closed[origin, target]),
    )


def _rounded(distance: float, rounding: str) -> float:
    match rounding:
        case "nearest":
            return math.floor(distance + 0.5)
        case "up":
            return math.ceil(distance)
        case "dimacs":
            return math.floor(10 * distance) / 10
        case "thousandths":
            return math.floor(1000 * distance + 0.5) / 1000
        case "hundredths":
            return math.ceil(100 * distance)
    return distance


def trip_from(visits: Sequence[Visit], first: int) -> list[int]:
    """The stops from this position up to the next reload."""
    stops = []
    for position in range(first, len(visits)):
        if visits[position].action == RELOAD:
            break
        if visits[position].action == STOP:
            stops.append(visits[position].number)
    return stops


def loads_along(instance: VrpInstance, visits: Sequence[Visit]) -> list[Amount]:
    """What is on board at the start, and after each visit. The sums are exact."""
    dimensions = range(len(instance.loads))
    goods: list[list[float]] = [[] for _ in dimensions]
    requests: list[list[float]] = [[] for _ in dimensions]
    loads = []
    for position in range(len(visits) + 1):
        action, number = visits[position - 1] if position else (RELOAD, 0)
        if action == RELOAD:
            trip = [instance.stops[each] for each in trip_from(visits, position)]
            goods = [[s.delivery[d] for s in trip if s.partner is None] for d in dimensions]
        elif action == STOP:
            stop = instance.stops[number]
            for d in dimensions:
                (goods if stop.partner is None else requests)[d] += (
                    stop.pickup[d],
                    -stop.delivery[d],
                )
        loads.append(tuple(math.fsum(goods[d] + requests[d]) for d in dimensions))
        goods, requests = ([_compact(terms) for terms in each] for each in (goods, requests))
    return loads


def _compact(terms: list[float]) -> list[float]:
    """At most two numbers with the same sum, so that a long route takes linear time."""
    if len(terms) <= 2:
        return terms
    total = math.fsum(terms)
    return [total, math.fsum([*terms, -total])]
