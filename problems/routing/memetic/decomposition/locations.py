"""Choosing depots for a whole plan. A part can only open and close those that no other uses."""

import math
from dataclasses import replace

import numpy as np

from problems.jit.rng import random_state
from problems.population import Array
from problems.routing.memetic.decomposition.bisection import bisect
from problems.routing.memetic.decomposition.facility_location import Facilities, improve_locations
from problems.routing.memetic.decomposition.plan import Plan
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.search_state import NONE

_MOST_CLIENTS = 2000
_FIRST_TRIALS, _LATER_TRIALS = 20, 3
"""Trials for each depot."""
_FEWEST_TRIALS, _MOST_TRIALS = 5000, 30_000
_WEISZFELD_STEPS = 5


def first_locations(formulation: Formulation, rng: np.random.Generator) -> tuple[Array, Array]:
    """A depot or NONE for each stop, and the sites of movable depots.

    A stop is taken to cost its load's share of a round trip from its depot.
    """
    stops, depots, metric = formulation.stops, formulation.depots, formulation.costs
    points, sites = metric.points[stops["place"]], np.empty((0, 2))
    if len(depots) == 1 and not formulation.has_movable_depots:
        return np.zeros(len(stops), np.int64), sites
    if formulation.has_movable_depots:
        sites = points[np.resize(rng.permutation(len(points)), len(depots))]
        metric = metric.with_last(sites)
    groups = bisect(points, np.ones(len(points)), min(len(points), _MOST_CLIENTS), rng)
    _, samples, groups = np.unique(groups, return_index=True, return_inverse=True)
    loads, places = np.bincount(groups, stops["load"]), stops["place"][samples]
    trips = loads / (depots["vehicle_capacity"][0] or 1.0) + np.bincount(groups) / len(groups)
    homes = formulation.first_depot + np.arange(len(depots))
    facilities = Facilities(
        costs=(metric.between(homes, places) + metric.between(places, homes).T) * trips,
        loads=loads,
        opening_costs=depots["cost"].copy(),
        homes=np.full(len(loads), NONE),
        room=depots["capacity"].copy(),
        users=np.zeros(len(depots), np.int64),
    )
    trials = min(max(_FIRST_TRIALS * len(depots), _FEWEST_TRIALS), _MOST_TRIALS)
    improve_locations(facilities, trials, 0.5, _state(rng))
    return facilities.homes[groups], sites


def relocated(plan: Plan, rng: np.random.Generator) -> Plan:
    """The same routes from depots that are no dearer."""
    if not plan.served:
        return plan
    formulation, depots = plan.formulation, plan.formulation.depots
    firsts, lasts = plan.places[plan.starts], plan.places[plan.starts + plan.sizes - 1]
    users = np.bincount(plan.depots, minlength=len(depots))
    if formulation.has_movable_depots:
        plan = replace(plan, sites=_candidate_sites(plan, firsts, lasts, users, rng))
    count = math.ceil(len(firsts) / _MOST_CLIENTS)
    groups = bisect(plan.metric.points[firsts], np.ones(len(firsts)), count, rng)
    chosen = np.flatnonzero(groups == rng.choice(groups))
    homes, metric = formulation.first_depot + np.arange(len(depots)), plan.metric
    facilities = Facilities(
        costs=metric.between(homes, firsts[chosen]) + metric.between(lasts[chosen], homes).T,
        loads=plan.loads[chosen],
        opening_costs=depots["cost"].copy(),
        homes=plan.depots[chosen],
        room=depots["capacity"] - np.bincount(plan.depots, plan.loads, len(depots)),
        users=users,
    )
    improve_locations(facilities, _LATER_TRIALS * len(depots), 0.0, _state(rng))
    new_depots = plan.depots.copy()
    new_depots[chosen] = facilities.homes
    return replace(plan, depots=new_depots)


def _candidate_sites(
    plan: Plan, firsts: Array, lasts: Array, users: Array, rng: np.random.Generator
) -> Array:
    """Put closed depots at the medians of the open ones' route ends, and the rest at stops."""
    points, sites, closed = plan.metric.points, plan.sites.copy(), np.flatnonzero(users == 0)
    sites[closed] = points[rng.choice(plan.places, len(closed))]
    opened, homes = np.unique(np.tile(plan.depots, 2), return_inverse=True)
    ends, medians = points[np.concatenate((firsts, lasts))], plan.sites[opened]
    least = 1e-9 * np.ptp(ends, axis=0).max() or 1.0
    weights = np.ones(len(ends))  # The first step gives the mean, which is seldom on a stop.
    for _ in range(_WEISZFELD_STEPS):
        sums = np.column_stack([np.bincount(homes, weights * axis) for axis in ends.T])
        medians = sums / np.bincount(homes, weights)[:, np.newaxis]
        weights = 1 / np.sqrt(np.square(ends - medians[homes]).sum(axis=1)).clip(min=least)
    medians = rng.permutation(medians.clip(ends.min(axis=0), ends.max(axis=0)))[: len(closed)]
    sites[closed[: len(medians)]] = medians
    return sites


def _state(rng: np.random.Generator) -> Array:
    return random_state(np.random.SeedSequence(int(rng.integers(2**63))))
