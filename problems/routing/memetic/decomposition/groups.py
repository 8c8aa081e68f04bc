"""Partition crossover of a plan with several others: each gives the groups in which it is better.

A group is a least set of stops that two plans both serve with whole routes.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from problems.jit.decorators import kernel
from problems.population import Array
from problems.routing.memetic.decomposition.plan import Plan
from problems.routing.memetic.model import COST, ROUTES
from problems.routing.memetic.rules import BALANCE, PRIZES, VEHICLE_TYPES
from problems.routing.memetic.union_find import root_of


class Group(NamedTuple):
    donor: int
    old: Array
    new: Array
    """The plan's routes, and the donor's routes that replace them."""
    savings: Array
    """By how much that lowers each of the engine's objectives."""


def has_groups(plan: Plan) -> bool:
    """Whether all stops are served, and no cost depends on several routes."""
    formulation = plan.formulation
    has_shared_costs = formulation.has(VEHICLE_TYPES) and formulation.depots["cost"].any()
    return plan.served == len(plan.tour) and not (
        has_shared_costs or formulation.has(BALANCE | PRIZES)
    )


def take_better_groups(plan: Plan, donors: Sequence[Plan]) -> tuple[Plan, list[Group]]:
    """All plans must serve all stops from the same facilities. The greatest savings go first."""
    formulation, depots = plan.formulation, plan.formulation.depots
    offers = [group for n, donor in enumerate(donors) for group in _better_groups(plan, donor, n)]
    offers.sort(key=lambda group: group.savings[[formulation.scalars.primary, COST]].tolist())
    limits = np.array((depots["capacity"], depots["vehicles"]))
    room, vehicles = limits - _use_of_depots(plan, np.arange(len(plan.sizes)))
    spare, is_kept = len(formulation.shifts) - len(plan.sizes), np.ones(len(plan.sizes), bool)
    taken = []
    for group in reversed(offers):
        if not is_kept[group.old].all() or spare + group.savings[ROUTES] < 0:
            continue
        freed, used = (
            _use_of_depots(plan, group.old),
            _use_of_depots(donors[group.donor], group.new),
        )
        left = np.array((room, vehicles)) + freed - used
        if (left >= 0).all():
            (room, vehicles), spare = left, spare + group.savings[ROUTES]
            is_kept[group.old] = False
            taken.append(group)

    sources = [(plan, is_kept), *((donor, np.zeros(len(donor.sizes), bool)) for donor in donors)]
    for group in taken:
        sources[1 + group.donor][1][group.new] = True
    pieces = (
        (each.tour[is_in[each.routes]], each.sizes[is_in], each.depots[is_in])
        for each, is_in in sources
    )
    tour, sizes, homes = map(np.concatenate, zip(*pieces, strict=True))
    details = plan.details.copy()
    for each, is_in in sources[1:] if details.size else ():
        stops = each.tour[is_in[each.routes]]
        details[:, stops] = each.details[:, stops]
    return Plan(formulation, tour, sizes, homes, plan.sites, details) if taken else plan, taken


def _better_groups(plan: Plan, donor: Plan, number: int) -> Iterator[Group]:
    routes_of_stops, count = np.empty_like(plan.tour), len(plan.sizes)
    routes_of_stops[plan.tour[: plan.served]] = plan.routes
    groups = np.arange(count + len(donor.sizes))
    _connect(routes_of_stops[donor.tour[: donor.served]], count + donor.routes, groups)
    old, new = groups[:count], groups[count:]
    savings, before = np.zeros((len(groups), 4)), np.bincount(old, plan.route_costs, len(groups))
    savings[:, COST] = before - np.bincount(new, donor.route_costs, len(groups))
    savings[:, ROUTES] = np.bincount(old, None, len(groups)) - np.bincount(new, None, len(groups))
    is_cheaper = savings[:, COST] > 1e-12 * before
    if plan.formulation.scalars.primary == ROUTES:
        is_cheaper = np.where(savings[:, ROUTES] == 0, is_cheaper, savings[:, ROUTES] > 0)
    for group in np.flatnonzero(is_cheaper).tolist():
        yield Group(
            number, np.flatnonzero(old == group), np.flatnonzero(new == group), savings[group]
        )


def _use_of_depots(plan: Plan, routes: Array) -> Array:
    """The load and the vehicles that these routes take from each depot."""
    homes, count = plan.formulation.depots[plan.depots[routes]], len(plan.formulation.depots)
    loads = np.bincount(homes["facility"], plan.loads[routes], count)
    return np.array((loads, np.bincount(homes["fleet"], None, count)))


@kernel
def _connect(ones: Array, others: Array, groups: Array) -> None:
    """Join the groups of each pair of routes. Each route then holds the number of its group."""
    for pair in range(len(ones)):
        groups[root_of(groups, others[pair])] = root_of(groups, ones[pair])
    for route in range(len(groups)):
        groups[route] = root_of(groups, route)
