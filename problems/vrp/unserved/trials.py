"""Driving a route with one more request, within a limit on the work for all requests together."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from problems.routing.checks import exceeds
from problems.vrp.itinerary import BREAK, STOP, Visit
from problems.vrp.route_rules import broken_rules, number_text
from problems.vrp.timetable import Timetable, drive, with_breaks
from problems.vrp.unserved.gaps import Gap, Gaps

_STEPS, _STEPS_PER_REQUEST = 5_000, 2
"""A step takes about 15 microseconds. The limit is not on time, so that results repeat."""
_OVERHEAD = 6


class Trial(NamedTuple):
    gap: Gap
    """That of the request's first stop."""
    cost: float
    """How much more the plan costs, before any prize."""
    fault: str
    """The rest of a sentence that starts with the vehicle. Empty if its route keeps every rule."""
    full_depot: str
    """A sentence, if the route's depot has no room for the request."""

    @property
    def fits(self) -> bool:
        return not (self.fault or self.full_depot)


class Trials:
    def __init__(self, gaps: Gaps, timetables: Sequence[Timetable], requests: int) -> None:
        self._gaps, self._instance = gaps, gaps.instance
        self._by_duration = sorted(timetables, key=lambda each: each.duration)
        self._steps, self._requests = _STEPS + _STEPS_PER_REQUEST * requests, requests
        self._allowance = 0.0

    def next_request(self) -> None:
        """Give it an equal share of the steps that are left."""
        self._allowance = self._steps / self._requests
        self._requests -= 1

    def affords(self, gap: Gap) -> bool:
        return self._size(gap) <= self._allowance

    def _size(self, gap: Gap) -> int:
        breaks = len(self._instance.fleet[gap.itinerary.vehicle_type].breaks)
        return (len(gap.itinerary.visits) + _OVERHEAD) * (1 + breaks)

    def run(self, request: Sequence[int], gaps: Sequence[Gap]) -> Trial:
        """Put each stop into its gap. All of the gaps are on one itinerary."""
        instance, gap = self._instance, gaps[0]
        self._allowance -= self._size(gap)
        self._steps -= self._size(gap)
        visits = list(gap.itinerary.visits)
        for stop, own in reversed(list(zip(request, gaps, strict=True))):
            visits.insert(own.position, Visit(STOP, stop))
        itinerary = with_breaks(instance, gap.itinerary._replace(visits=tuple(visits)))
        route = drive(instance, itinerary)
        cost = route.cost - (gap.route.cost if gap.route else 0.0)
        cost += self._gaps.opening_cost(itinerary.depot) + self._imbalance(gap.route, route)
        return Trial(gap, cost, self._fault(route), self._full_depot(request, gap))

    def _fault(self, route: Timetable) -> str:
        faults = broken_rules(self._instance, route)
        has_no_breaks = all(visit.action != BREAK for visit in route.itinerary.visits)
        if not (has_no_breaks and any(each.rule == "break" for each in faults)):
            return faults[0].text if faults else ""
        # The breaks fit nowhere. So the departure was not put off, and the duration means nothing.
        if others := [each for each in faults if each.rule not in ("break", "duration")]:
            return others[0].text
        time, names = self._instance.atlas.time, []
        for rest in route.kind.breaks:
            opens, closes = rest.windows[0].earliest, rest.windows[-1].latest
            when = f" (to start from {time(opens)} to {time(closes)})" if closes < math.inf else ""
            most = ", ".join(map(number_text, rest.max_load or ()))
            names.append(f'"{rest.id}"{when}' + f" with at most {most} on board" * bool(most))
        return f"cannot fit in its break{'s' * (len(names) > 1)} {' and '.join(names)}"

    def _full_depot(self, request: Sequence[int], gap: Gap) -> str:
        instance, number = self._instance, gap.itinerary.depot
        depot, used = instance.depots[number], self._gaps.depot_loads.get(number, 0.0)
        bulk = instance.bulk(instance.stops[request[0]])
        if not exceeds(used + bulk, depot.capacity):
            return ""
        return (
            f'Depot "{depot.id}" has no room for its load {number_text(bulk)}: it handles '
            f"{number_text(used)} of its capacity {number_text(depot.capacity)}."
        )

    def _imbalance(self, old: Timetable | None, new: Timetable) -> float:
        if not (self._instance.balance and (routes := self._by_duration)):
            return 0.0
        kept = [each.duration for each in (*routes[:2], *routes[-2:], new) if each is not old]
        before = routes[-1].duration - routes[0].duration
        return self._instance.balance * (max(kept) - min(kept) - before)
