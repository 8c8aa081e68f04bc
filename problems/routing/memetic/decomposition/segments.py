"""Dividing a plan's stops among parts, which cuts long routes into segments."""

import numpy as np

from problems.population import Array
from problems.routing.memetic.decomposition.bisection import bisect, centres_of
from problems.routing.memetic.decomposition.plan import Plan
from problems.routing.memetic.rules import REQUESTS, SPLIT_SUPPLIES, VEHICLE_TYPES

SEGMENT = np.dtype(
    [
        ("part", "i8"),
        ("route", "i8"),
        ("start", "i8"),  # Its positions in the tour are from `start` to just before `end`.
        ("end", "i8"),
        ("is_whole", "?"),  # Whether it is the whole route.
    ]
)
"""Consecutive stops of one route that are in the same part.

Between two segments of a route lies a stop that is in no part. It is a fixed end of both.
"""

_BY_CENTRE = 0.7
"""The chance that routes are grouped by their centres, and not each by a random stop."""


def assign_parts(
    plan: Plan, count: int, longest: int, rng: np.random.Generator, by_depot: bool = False
) -> Array:
    """A part for each position in the tour. Routes with over `longest` stops may be divided.

    With VEHICLE_TYPES, no route is.

    Routes, pieces of routes and unassigned jobs are grouped by their centres. There may be more
    than `count` parts: two segments with compartments cannot exchange stops, so each stays alone.
    With `by_depot`, the routes of a depot stay together as far as possible.
    """
    pieces, is_cut = _pieces(plan, longest, rng)
    points, sizes = plan.metric.points[plan.places], np.bincount(pieces)
    centres = centres_of(points, pieces)
    if rng.random() > _BY_CENTRE:
        order = pieces.argsort(kind="stable")
        centres = points[order[sizes.cumsum() - 1 - rng.integers(sizes)]]
    if by_depot:
        routed, homes = pieces[: plan.served], plan.formulation.first_depot + plan.depots
        sites = plan.metric.points[homes[plan.routes]]
        centres[routed] = sites + (centres[routed] - sites) / 100
    alone = np.zeros(len(sizes), bool)
    alone[pieces[: plan.served]] = is_cut & plan.formulation.has(SPLIT_SUPPLIES)
    parts = count + alone.cumsum() - 1
    parts[~alone] = bisect(centres[~alone], sizes[~alone], count, rng)
    by_position: Array = parts[pieces]
    return by_position


def segments_of(plan: Plan, parts: Array) -> Array:
    served, places = plan.served, plan.places
    starts = np.flatnonzero(_changes(plan.routes) | _changes(parts[:served]))
    segments = np.zeros(len(starts), SEGMENT)
    routes, ends = plan.routes[starts], np.append(starts, served)[1:]
    is_last = ends == (plan.starts + plan.sizes)[routes]
    segments["part"], segments["route"], segments["start"] = parts[starts], routes, starts
    segments["end"] = np.where(is_last, ends, _visit_starts(plan, places[:served])[ends - 1])
    segments["is_whole"] = is_last & (starts == plan.starts[routes])
    return segments[segments["end"] > starts]


def _pieces(plan: Plan, longest: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """The piece at each position, and whether each served stop is on a route that is cut."""
    routes, unassigned = plan.routes, plan.tour[plan.served :]
    is_cut = (plan.sizes > longest)[routes] & (not plan.formulation.has(VEHICLE_TYPES))
    offsets = rng.integers(longest, size=len(plan.sizes)) - plan.starts
    numbers = (_visit_starts(plan, plan.places[: plan.served]) + offsets[routes]) // longest
    pieces = (_changes(routes) | _changes(numbers * is_cut)).cumsum() - 1
    stops = plan.formulation.stops
    if plan.formulation.has(REQUESTS):
        jobs = np.minimum(unassigned, stops["partner"][unassigned])
    else:
        jobs = plan.places[plan.served :]
    others = pieces.max(initial=-1) + 1 + np.unique(jobs, return_inverse=True)[1]
    return np.concatenate((pieces, others)), is_cut


def _visit_starts(plan: Plan, places: Array) -> Array:
    """For each position, that of the first supply which is collected in the same visit."""
    positions = np.arange(len(places))
    if not plan.formulation.has(SPLIT_SUPPLIES):
        return positions
    return np.maximum.accumulate(positions * (_changes(places) | _changes(plan.routes)))


def _changes(values: Array) -> Array:
    """Whether each value is the first, or differs from the one before."""
    changes = np.ones(len(values), bool)
    np.not_equal(values[1:], values[:-1], out=changes[1:])
    return changes
