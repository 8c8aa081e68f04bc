"""Sharing the limits that span parts: each part gets a share of the slack.

Whatever the parts then do within their own limits, the joined plan obeys the limits of the whole.
"""

import numpy as np

from problems.population import Array
from problems.routing.memetic.decomposition.plan import Plan
from problems.routing.memetic.decomposition.timetable import timetable
from problems.routing.memetic.model import chooses_depots, depots_with
from problems.routing.memetic.rules import REQUESTS, VEHICLE_TYPES

_NEAREST_DEPOTS = 3
"""How many depots a part may use besides those of its own routes."""
_NEW_DEPOTS = 8
"""How many closed depots a part may open."""
_NEAREST_TYPES = 100
"""With VEHICLE_TYPES, this takes the place of `_NEAREST_DEPOTS`."""


class Limits:
    """The limits of the chosen parts of one division."""

    def __init__(
        self,
        plan: Plan,
        segments: Array,
        members: list[Array],
        relocating: bool,
        rng: np.random.Generator,
    ) -> None:
        """`members` holds each part's positions in the tour. `segments` are theirs."""
        self._plan, self._rng = plan, rng
        self._relocating = relocating or plan.served < len(plan.tour)
        self._relocating |= plan.formulation.has(VEHICLE_TYPES)
        depots, parts = plan.formulation.depots, len(members)
        whole, cut = segments[segments["is_whole"]], segments[~segments["is_whole"]]
        homes, loads = plan.depots[whole["route"]], plan.loads[whole["route"]]
        fleets, facilities = depots["fleet"], depots["facility"]

        def by_part(groups: Array, weights: Array | None = None) -> Array:
            """For each part and depot, the sum over the part's routes from the depot's group."""
            sums = np.bincount(
                whole["part"] * len(depots) + groups[homes], weights, parts * len(depots)
            )
            shared: Array = sums.reshape(parts, -1)[:, groups]
            return shared

        def in_plan(groups: Array, weights: Array | None = None) -> Array:
            shared: Array = np.bincount(groups[plan.depots], weights, len(depots))[groups]
            return shared

        routes, all_routes = by_part(facilities), in_plan(facilities)
        room = depots["capacity"] - in_plan(facilities, plan.loads)
        spare = np.minimum(depots["vehicles"], len(plan.tour)) - in_plan(fleets)
        own = by_part(np.arange(len(depots))) > 0
        self.uses = own | self._choose_depots(routes, all_routes, room, spare, members)
        """For each part and depot: whether the part's routes may start there."""
        uses = _any_in_group(self.uses, facilities)
        self.owns = (routes == all_routes) & (uses.sum(axis=0) == 1)[facilities] & self._relocating
        """For each part and depot: whether the part may open, close and move it."""

        waiting = np.array([np.count_nonzero(np.isin(each, plan.missing)) for each in members])
        needs = waiting + 0.01 * self._lottery(np.ones(parts))
        wishes = _any_in_group(self.uses, fleets) * needs[:, np.newaxis]
        if plan.formulation.has(VEHICLE_TYPES):  # Each part should get some of each type.
            wishes = (wishes > 0) * (waiting[:, np.newaxis] + self._rng.random(wishes.shape) ** 2)
        self.vehicles = by_part(fleets) + self._whole_shares(spare, wishes)[:, fleets]
        spare = np.array([len(plan.formulation.shifts) - len(plan.sizes)])
        self.spare_vehicles = self._whole_shares(spare, needs[:, np.newaxis])[:, 0]

        # The parts that use a depot, and the segments of its routes, all want some of its room.
        users, used = np.nonzero(uses)
        claims = np.append(
            needs[users] + self._lottery(routes[uses] + 1), self._lottery(np.ones(len(cut)))
        )
        shares = _shares(room, np.append(used, plan.depots[cut["route"]]), claims)
        capacities = by_part(facilities, loads).astype(float)
        capacities[uses] += shares[: len(used)]
        self.capacities = capacities[:, facilities]
        self.segment_depots = self._segment_depots(cut, shares[len(used) :])
        """For each segment that is not a whole route, the depot that holds its limits."""

    def _choose_depots(
        self, routes: Array, all_routes: Array, room: Array, spare: Array, members: list[Array]
    ) -> Array:
        """The depots that each part may use besides its own. A closed one goes to one part only."""
        plan, depots = self._plan, self._plan.formulation.depots
        if len(depots) == 1:
            return np.ones(routes.shape, bool)
        samples = plan.places[[each[self._rng.integers(len(each))] for each in members]]
        ways = plan.metric.between(samples, plan.formulation.first_depot + np.arange(len(depots)))
        is_closed = (all_routes == 0) & chooses_depots(depots)
        if plan.formulation.has(VEHICLE_TYPES):
            is_closed &= depots["cost"] > 0
            is_alone = (routes == all_routes).any(axis=0) & (depots["cost"] > 0)
            offered = _least(ways, ~(is_closed | is_alone) | (routes > 0), _NEAREST_TYPES)
            is_nearest = (
                np.arange(len(ways))[:, np.newaxis] == ways.argmin(axis=0)[depots["facility"]]
            )
            return offered | _least(ways, is_nearest & is_closed, _NEAREST_TYPES)
        if plan.served < len(plan.tour):
            least_load = abs(plan.formulation.stops["load"][plan.tour[plan.served :]]).min()
            is_offered = (room >= least_load) & (spare > 0)
        else:  # A part that has all of a depot's routes should be free to close it.
            is_offered = (routes < all_routes).all(axis=0) | (not self._relocating)
        others = _least(ways, is_offered & ~is_closed, _NEAREST_DEPOTS)
        if plan.formulation.has_movable_depots:
            ways = self._rng.random(ways.shape)
        is_nearest = np.arange(len(ways))[:, np.newaxis] == ways.argmin(axis=0)
        return others | _least(ways, is_nearest & is_closed & self._relocating, _NEW_DEPOTS)

    def _segment_depots(self, cut: Array, depot_room: Array) -> Array:
        plan, formulation = self._plan, self._plan.formulation
        depots = depots_with(len(cut), vehicles=1, is_segment=True)
        if not len(cut):
            return depots
        homes = formulation.depots[plan.depots]
        capacities = homes["vehicle_capacity"]
        summed = np.append(0, formulation.stops["load"][plan.tour].cumsum())
        if not formulation.scalars.rules:
            claims = self._lottery(cut["end"] - cut["start"])
            room = np.minimum(_shares(capacities - plan.loads, cut["route"], claims), depot_room)
            depots["vehicle_capacity"] = summed[cut["end"]] - summed[cut["start"]] + room
        elif formulation.has(REQUESTS):
            depots["vehicle_capacity"] = capacities[cut["route"]] - summed[cut["start"]]
            for route in np.unique(cut["route"]).tolist():
                own = np.flatnonzero(cut["route"] == route)
                departures, deadlines = timetable(plan, route, self._rng)
                depots["opening"][own] = departures[cut["start"][own] - plan.starts[route]]
                depots["closing"][own] = deadlines[cut["end"][own] - plan.starts[route]]
        return depots

    def _lottery(self, sizes: Array) -> Array:
        """Very uneven weights. A little slack is useful only if it is not split up."""
        draws = 1 - self._rng.random(len(sizes))
        weights: Array = sizes * np.square(np.square(np.square(draws)))
        return weights

    def _whole_shares(self, amounts: Array, weights: Array) -> Array:
        """Divide each column's amount into whole numbers, in proportion to its weights."""
        summed = weights.cumsum(axis=0)
        fractions = np.divide(summed, summed[-1], out=np.zeros_like(summed), where=summed[-1] > 0)
        bounds = np.minimum(np.floor(amounts * fractions + self._rng.random(len(amounts))), amounts)
        shares: Array = np.diff(bounds, axis=0, prepend=0)
        return shares


def _any_in_group(marks: Array, groups: Array) -> Array:
    """In each row, mark the first depot of each group in which any depot is marked."""
    rows, depots = np.nonzero(marks)
    firsts = np.zeros_like(marks)
    firsts[rows, groups[depots]] = True
    return firsts


def _shares(amounts: Array, groups: Array, weights: Array) -> Array:
    """Divide each group's amount among its members, in proportion to their positive weights."""
    shares: Array = amounts[groups].clip(min=0) * (weights / np.bincount(groups, weights)[groups])
    return shares


def _least(values: Array, allowed: Array, count: int) -> Array:
    """Mark up to `count` allowed entries in each row: those with the least values."""
    order = np.where(allowed, values, np.inf).argsort(axis=1, kind="stable")
    marks = np.zeros(values.shape, bool)
    np.put_along_axis(marks, order[:, :count], True, axis=1)
    marked: Array = marks & allowed
    return marked
