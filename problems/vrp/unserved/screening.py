"""Testing many stops in many gaps at once, by conditions that any valid insertion must meet."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from problems.population import Array
from problems.routing.checks import TOLERANCE
from problems.routing.metric import Metric, rounded
from problems.vrp.instance import VrpStop
from problems.vrp.unserved.gaps import NOWHERE, Gaps, Room

_MARGIN = 4 * TOLERANCE


class Screening(NamedTuple):
    """Each array has a row for each request, and a column for each gap that was tested."""

    gaps: Array
    cost: Array
    """What the detour costs at least. This leaves out the cost of the route's duration."""
    estimate: Array
    """With that cost, as if the vehicle never waited."""
    miss: Array
    """The sum of each excess as a share of its limit. It is 0 if the request may fit."""
    excess: dict[str, Array]
    """By the name of a rule, how far the insertion breaks it at least, if that is above 0."""
    arrivals: list[Array]
    """The earliest arrival at each of the request's stops."""


class Screen:
    def __init__(self, gaps: Gaps) -> None:
        self._gaps, self._instance = gaps, (instance := gaps.instance)
        self._direct = [Metric.direct(each.atlas, instance.points) for each in instance.profiles]
        names = ("profile", "pace", "distance_cost", "driving_cost", "service_cost", "time_cost")
        self._kinds = {name: np.array([getattr(k, name) for k in instance.fleet]) for name in names}
        capacities = np.array([kind.capacities for kind in instance.fleet])
        self._load_scales = [_scale(column) for column in capacities.T]
        room = gaps.room
        self._time_scale = _scale(room.due - room.ready)
        self._distance_scale = _scale(np.array([kind.max_distance for kind in instance.fleet]))

    def nearest(self, stops: Sequence[VrpStop], gaps: Array, count: int) -> Array:
        """For each stop, the `count` of these gaps that begin closest to it on the map."""
        if len(gaps) <= count:
            return np.broadcast_to(gaps, (len(stops), len(gaps)))
        room, points = self._gaps.room, self._instance.points
        anchors = np.where(room.origin[gaps] == NOWHERE, room.target[gaps], room.origin[gaps])
        (x, y), (u, v) = points[anchors].T, points[[stop.place for stop in stops]].T
        squares = np.square(x - u[:, np.newaxis]) + np.square(y - v[:, np.newaxis])
        return np.sort(gaps[squares.argpartition(count - 1)[:, :count]])

    def test(self, requests: Sequence[Sequence[VrpStop]], gaps: Array) -> Screening:
        """Insert the stops of each request one after the other, into each gap in its row."""
        room = Room(*(field[gaps] for field in self._gaps.room))
        kind = {name: values[room.kind] for name, values in self._kinds.items()}
        clock = np.maximum(room.ready, _column([max(s.release for s in r) for r in requests]))
        place, arrivals = room.origin, []
        legs, service, late = np.zeros((4, *gaps.shape)), np.zeros(gaps.shape), np.zeros(gaps.shape)
        for stops in zip(*requests, strict=True):
            own = _column([stop.place for stop in stops])
            legs += (leg := self._legs(kind, place, own))
            arrivals.append(arrival := clock + leg[1])
            closes = _column([stop.windows[-1].latest for stop in stops])
            late = np.maximum(late, arrival - closes * (1 + _MARGIN))
            length = _column([stop.setup for stop in stops]) * (own != place)
            length = length + _column([stop.service for stop in stops])
            clock, place, service = _start(stops, arrival) + length, own, service + length
        legs += (leg := self._legs(kind, place, room.target))
        saved = room.setup * (place == room.target)
        distance, driving = legs[0] - room.leg_distance, legs[1] - room.leg_time
        work = driving + service - saved
        slack = _MARGIN * (clock + leg[1] + self._time_scale) + 1e-9
        firsts = [request[0] for request in requests]
        is_backhaul = _column([stop.is_backhaul for stop in firsts])
        bulk = _column([self._instance.bulk(stop) for stop in firsts])
        time = self._time_scale
        rules = {
            "road": (legs[3], 1e-3),
            "window": (late, time),
            "delay": (clock + leg[1] - saved - room.due - slack, time),
            "distance": (distance - room.distance - 1e-9 * (1 + legs[0]), self._distance_scale),
            "driving": (driving - room.driving - slack, time),
            "work": (work - room.work - slack, time),
            "duration": (work - room.duration - slack, time),
            "stops": (len(requests[0]) - room.stops, 10),
            "depot": (bulk * (1 - 1e-9) - room.depot, self._load_scales[0]),
            "backhaul": (np.where(is_backhaul, room.precedes_delivery, room.follows_backhaul), 1),
        }
        for load, scale in enumerate(self._load_scales):
            rules[f"load {load}"] = (_overload(firsts, room, load) - _MARGIN * scale, scale)
        miss = np.add.reduce([np.maximum(excess, 0) / scale for excess, scale in rules.values()])
        cost = room.cost + kind["distance_cost"] * legs[2] + kind["driving_cost"] * legs[1]
        cost += kind["service_cost"] * (service - saved)
        excesses = {name: excess for name, (excess, _) in rules.items()}
        return Screening(gaps, cost, cost + kind["time_cost"] * work, miss, excesses, arrivals)

    def _legs(self, kind: dict[str, Array], origins: Array, targets: Array) -> Array:
        """The four fields of `Leg`, along the first axis."""
        origins, targets, profiles = np.broadcast_arrays(origins, targets, kind["profile"])
        legs = np.zeros((4, *origins.shape))
        is_real = (origins != NOWHERE) & (targets != NOWHERE)
        for number, profile in enumerate(self._instance.profiles):
            atlas, own = profile.atlas, is_real & (profiles == number)
            pairs = origins[own], targets[own]
            if atlas.distances is None:
                distance = self._direct[number].along(*pairs)
            else:
                distance = atlas.distances[pairs] / atlas.divisor
            legs[0][own] = distance = rounded(distance, self._instance.rounding)
            legs[1][own] = (
                distance / (atlas.speed or 1) if atlas.times is None else atlas.times[pairs]
            )
            legs[2][own] = distance if profile.costs is None else profile.costs[pairs]
            if atlas.closed is not None:
                legs[3][own] = atlas.closed[pairs]
        legs[1] *= kind["pace"]
        return legs


def _column(values: Sequence[float]) -> Array:
    return np.array(values)[:, np.newaxis]


def _scale(limits: Array) -> float:
    return float(limits.max(initial=0, where=np.isfinite(limits))) or 1.0


def _start(stops: Sequence[VrpStop], arrival: Array) -> Array:
    """The start of service in the first window that is still open, or else the arrival."""
    start = arrival
    for number in reversed(range(max(len(stop.windows) for stop in stops))):
        windows = [s.windows[number] if number < len(s.windows) else (0, -math.inf) for s in stops]
        opens, closes = np.array(windows).T[:, :, np.newaxis]
        start = np.where(arrival <= closes * (1 + _MARGIN), np.maximum(arrival, opens), start)
    return start


def _overload(stops: Sequence[VrpStop], room: Room, load: int) -> Array:
    delivery = _column([stop.delivery[load] for stop in stops])
    pickup = _column([stop.pickup[load] for stop in stops])
    before, after = room.load_before, room.load_after
    if stops[0].partner is not None:
        before = after = room.load_here
    excess: Array = np.maximum(delivery - before[..., load], pickup - after[..., load])
    return excess
