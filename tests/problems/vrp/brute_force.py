"""The best plan of a tiny instance, from all routes that the checker accepts."""

import math
from collections import Counter, defaultdict
from itertools import permutations, product

from problems.vrp.checker import costs_of, depot_loads
from problems.vrp.itinerary import RELOAD, STOP, Itinerary, Visit
from problems.vrp.route_rules import broken_rules
from problems.vrp.timetable import drive, with_breaks


def ranking(instance, served, cost):
    """Lower is better: the priority left out, the stops left out, and the cost."""
    left = [s for n, s in enumerate(instance.stops) if n not in served and s.prize is None]
    return sum(stop.priority for stop in left) * instance.allows_unserved, len(left), cost


def best_ranking(instance):
    routes = _feasible_routes(instance)

    def plans(free):
        if not free:
            yield []
            return
        yield from plans(free - {min(free)})
        for stops, own in routes.items():
            if min(free) in stops and stops <= free:
                yield from ([one, *rest] for rest in plans(free - stops) for one in own.values())

    return min(
        ranking(
            instance,
            {stop for each in plan for stop in each.itinerary.stops},
            math.fsum(costs_of(instance, plan).values()),
        )
        for plan in plans(frozenset(range(len(instance.stops))))
        if _fits(instance, plan)
    )


def _fits(instance, plan):
    used = Counter(each.itinerary.vehicle_type for each in plan)
    return all(routes <= instance.fleet[kind].count for kind, routes in used.items()) and all(
        load <= instance.depots[depot].capacity
        for depot, load in depot_loads(instance, plan).items()
    )


def _feasible_routes(instance):
    """For each set of stops, the cheapest route of each type, depot and (with balance) duration."""
    found = defaultdict(dict)
    for itinerary in _all_routes(instance):
        timetable = drive(instance, with_breaks(instance, itinerary))
        if not broken_rules(instance, timetable):
            key = (*itinerary[:2], timetable.duration if instance.balance else 0)
            own = found[frozenset(itinerary.stops)]
            own[key] = min(own.get(key, timetable), timetable, key=lambda each: each.cost)
    return found


def _all_routes(instance):
    stops = instance.stops
    for size in range(1, len(stops) + 1):
        for order in permutations(range(len(stops)), size):
            if any(
                stops[n].partner not in (order[at:] if stops[n].is_origin else order[:at])
                for at, n in enumerate(order)
                if stops[n].partner is not None
            ):
                continue
            for number, kind in enumerate(instance.fleet):
                for depot in kind.starts if all(kind.may_serve(stops[n]) for n in order) else ():
                    gaps = [None, *instance.reloads_of(kind, depot)]
                    for reloads in product(gaps, repeat=size - 1):
                        visits = [Visit(STOP, order[0])]
                        for reload, stop in zip(reloads, order[1:], strict=True):
                            visits += [Visit(RELOAD, reload)] * (reload is not None)
                            visits.append(Visit(STOP, stop))
                        yield Itinerary(number, depot, tuple(visits))
