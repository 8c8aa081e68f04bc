"""The rules of the paper's Appendix A, in plain Python, independent of the kernels."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from problems.contract import Verdict
from problems.hdm_lrp.instance import MealsInstance
from problems.lrp.checker import can_be_costed, fixed_costs, legs_of, violations_of
from problems.routing.checks import exceeds, leg_time
from problems.solution import Solution


class RouteTotals(NamedTuple):
    distance: float
    duration: float
    cost: float
    """The cost of the route's meals and of its distance."""


def check(instance: MealsInstance, solution: Solution) -> Verdict:
    violations = (
        *violations_of(instance, solution, optional=True),
        *_fleet_violations(instance, solution),
    )
    if not can_be_costed(instance, solution):
        return Verdict({}, violations)
    totals = list(route_totals(instance, solution))
    served = {stop.id for route in solution.routes for stop in route.stops}
    weights = zip(instance.ids, instance.weights.tolist(), strict=True)
    objectives = {
        "cost": math.fsum([*fixed_costs(instance, solution), *(total.cost for total in totals)]),
        "unserved": math.fsum(weight for name, weight in weights if name not in served),
    }
    return Verdict(objectives, (*violations, *_duration_violations(instance, totals)))


def route_totals(instance: MealsInstance, solution: Solution) -> Iterator[RouteTotals]:
    meal_costs = dict(zip(instance.depot_ids, instance.meal_costs.tolist(), strict=True))
    for route, legs in zip(solution.routes, legs_of(instance, solution), strict=True):
        stops = [leg.target for leg in legs[:-1]]
        minutes = [instance.unloading_times[stop] for stop in stops]
        minutes += (leg_time(instance.atlas, leg.origin, leg.target, leg.length) for leg in legs)
        costs = [instance.demands[stop] * meal_costs[route.depot] for stop in stops]
        costs += (leg.cost for leg in legs)
        yield RouteTotals(
            math.fsum(leg.length for leg in legs), math.fsum(minutes), math.fsum(costs)
        )


def _fleet_violations(instance: MealsInstance, solution: Solution) -> Iterator[str]:
    routes = Counter(route.depot for route in solution.routes)
    for name, vehicles in zip(instance.depot_ids, instance.vehicles.tolist(), strict=True):
        if routes[name] > vehicles:
            sent = "1 route" if routes[name] == 1 else f"{routes[name]} routes"
            yield f'Depot "{name}" has {sent}, but vehicles for {vehicles:g}.'
    if sum(bool(route.stops) for route in solution.routes) > len(instance.shifts):
        yield f"There are {len(solution.routes)} routes, over the limit {len(instance.shifts)}."


def _duration_violations(instance: MealsInstance, totals: list[RouteTotals]) -> Iterator[str]:
    """Give the longest route the longest limit, and so on. No other matching is better."""
    shifts = instance.shifts.tolist()
    longest_first = sorted(enumerate(totals, start=1), key=lambda each: -each[1].duration)
    for rank, (number, total) in enumerate(longest_first):
        if exceeds(total.duration, limit := shifts[min(rank, len(shifts) - 1)]):
            cause = "" if limit == shifts[0] else ", as longer routes have the longer limits"
            yield f"Route {number} lasts {total.duration:.15g}, over the limit {limit:.15g}{cause}."
