"""The solution that a user is shown: its routes, its figures, and why stops are left out."""

import math
from collections.abc import Iterable

from problems.solution import Solution
from problems.vrp.checker import costs_of
from problems.vrp.instance import VrpInstance
from problems.vrp.itinerary import Itinerary
from problems.vrp.reasons import reasons_for
from problems.vrp.solutions import itineraries_of, solution_of
from problems.vrp.timetable import drive


def result_of(instance: VrpInstance, itineraries: Iterable[Itinerary]) -> Solution:
    solution = solution_of(instance, itineraries)
    timetables = [drive(instance, each) for each in itineraries_of(instance, solution)[0]]
    reasons, costs = reasons_for(instance, timetables), costs_of(instance, timetables)
    figures = {
        "vehicles": len(timetables),
        "distance": math.fsum(each.distance for each in timetables),
        **({"unserved_stops": len(reasons)} if reasons else {}),
        **{name: cost for name, cost in costs.items() if cost and name != "route_cost"},
    }
    unserved = [{"id": instance.stops[n].id, "reason": reasons[n]} for n in sorted(reasons)]
    return solution.model_copy(update=figures | {"unserved": unserved})
