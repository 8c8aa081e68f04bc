"""The rules of location-routing, in plain Python, independent of the kernels."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from problems.contract import Verdict
from problems.lrp.instance import LrpInstance
from problems.routing.checks import (
    closed_legs,
    exceeds,
    leg_length,
    overloads,
    unknown_ids,
    wrong_depots,
    wrong_visits,
)
from problems.solution import Solution


class Leg(NamedTuple):
    """`origin` and `target` are nodes: the customers come first, and then the depots."""

    origin: int
    target: int
    length: float
    cost: float


def check(instance: LrpInstance, solution: Solution) -> Verdict:
    violations = tuple(violations_of(instance, solution, optional=False))
    if not can_be_costed(instance, solution):
        return Verdict({}, violations)
    terms = fixed_costs(instance, solution)
    terms += (leg.cost for legs in legs_of(instance, solution) for leg in legs)
    return Verdict({"cost": math.fsum(terms)}, violations)


def legs_of(instance: LrpInstance, solution: Solution) -> Iterator[list[Leg]]:
    """Yield the legs of each route."""
    customers = {name: node for node, name in enumerate(instance.ids)}
    depots = {name: node for node, name in enumerate(instance.depot_ids, start=len(customers))}
    points, rates = (
        instance.points.tolist() + instance.depot_points.tolist(),
        instance.distance_cost,
    )
    for route in solution.routes:
        depot, legs = depots[route.depot], []
        for leg in pairwise([depot, *(customers[s.id] for s in route.stops), depot]):
            length = leg_length(instance.atlas, points, *leg, instance.whole_hundredths)
            rate = rates if isinstance(rates, int | float) else rates[leg]
            legs.append(Leg(*leg, length, length * rate))
        yield legs if route.stops else []


def can_be_costed(instance: LrpInstance, solution: Solution) -> bool:
    listed = {depot.id for depot in solution.depots}
    return listed <= set(instance.depot_ids) and not any(unknown_ids(solution, instance.ids))


def fixed_costs(instance: LrpInstance, solution: Solution) -> list[float]:
    """A listed depot is paid for even without routes, and a listed route even without stops."""
    costs = dict(zip(instance.depot_ids, instance.depot_costs.tolist(), strict=True))
    return [instance.route_cost * len(solution.routes), *(costs[d.id] for d in solution.depots)]


def violations_of(instance: LrpInstance, solution: Solution, optional: bool) -> Iterator[str]:
    demands = dict(zip(instance.ids, instance.demands.tolist(), strict=True))
    yield from unknown_ids(solution, instance.ids)
    yield from wrong_depots(solution, instance.sites)
    yield from wrong_visits(solution, instance.ids, optional)
    yield from overloads(solution, demands, instance.vehicle_capacity)
    if instance.atlas.closed is not None and can_be_costed(instance, solution):
        names = (*instance.ids, *instance.depot_ids)
        for number, legs in enumerate(legs_of(instance, solution), start=1):
            nodes = [*(leg.origin for leg in legs[:1]), *(leg.target for leg in legs)]
            yield from closed_legs(instance.atlas, number, nodes, [names[node] for node in nodes])
    supplied: dict[str, list[float]] = {}
    for route in solution.routes:
        supplied.setdefault(route.depot, []).extend(demands.get(s.id, 0.0) for s in route.stops)
    for name, capacity in zip(instance.depot_ids, instance.depot_capacities.tolist(), strict=True):
        if exceeds(load := math.fsum(supplied.get(name, ())), capacity):
            yield f'Depot "{name}" supplies {load:.15g}, over its capacity {capacity:.15g}.'
