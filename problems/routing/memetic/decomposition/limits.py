"""Sharing the limits that span parts: each part gets a share of the slack.

Whatever the parts then do within their own limits, the joined plan obeys the limits of the whole.
"""

import numpy as np

from problems.population import Array
from problems.routing.memetic.decomposition.plan import Plan
from problems.routing.memetic.decomposition.timetable import timetable
from problems.routing.memetic.model import HARD_WINDOWS, LOADS, chooses_depots, depots_with

_NEAREST_DEPOTS = 3
"""How many depots a part may use besides those of its own routes."""
_NEW_DEPOTS = 8
"""How many closed depots a part may open."""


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
        depots, parts = plan.formulation.depots, len(members)
        whole, cut = segments[segments["is_whole"]], segments[~segments["is_whole"]]
        cells = whole["part"] * len(depots) + plan.depots[whole["route"]]
        routes, loads = (
            np.bincount(cells, weights, parts * len(depots)).reshape(parts, -1)
            for weights in (None, plan.loads[whole["route"]])
        )
        all_routes = np.bincount(plan.depots, minlength=len(depots))
        room = depots["capacity"] - np.bincount(plan.depots, plan.loads, len(depots))
        spare = np.minimum(depots["vehicles"], len(plan.tour)) - all_routes
        self.uses = self._choose_depots(routes, all_routes, room, spare, members)
        """For each part and depot: whether the part's routes may start there."""
        self.owns = (routes == all_routes) & (self.uses.sum(axis=0) == 1) & self._relocating
        """For each part and depot: whether the part may open, close and move it."""

        waiting = np.array([np.count_nonzero(each >= plan.served) for each in members])
        needs = waiting + 0.01 * self._lottery(np.ones(parts))
        self.vehicles = routes + self._whole_shares(spare, self.uses * needs[:, np.newaxis])
        spare = np.array([len(plan.formulation.shifts) - len(plan.sizes)])
        self.spare_vehicles = self._whole_shares(spare, needs[:, np.newaxis])[:, 0]

        # The parts that use a depot, and the segments of its routes, all want some of its room.
        users, used = np.nonzero(self.uses)
        claims = np.append(
            needs[users] + self._lottery(routes[self.uses] + 1), self._lottery(np.ones(len(cut)))
        )
        shares = _shares(room, np.append(used, plan.depots[cut["route"]]), claims)
        self.capacities = loads.astype(float)
        self.capacities[self.uses] += shares[: len(used)]
        self.segment_depots = self._segment_depots(cut, shares[len(used) :])
        """For each segment that is not a whole route, the depot that holds its limits."""

    def _choose_depots(
        self, routes: Array, all_routes: Array, room: Array, spare: Array, members: list[Array]
    ) -> Array:
        """A closed depot is offered to one part only."""
        plan, depots = self._plan, self._plan.formulation.depots
        if len(depots) == 1:
            return np.ones(routes.shape, bool)
        samples = plan.places[[each[self._rng.integers(len(each))] for each in members]]
        ways = plan.metric.between(samples, plan.formulation.first_depot + np.arange(len(depots)))
        is_closed = (all_routes == 0) & chooses_depots(depots)
        if plan.served < len(plan.tour):
            least_load = abs(plan.formulation.stops["load"][plan.tour[plan.served :]]).min()
            is_offered = (room >= least_load) & (spare > 0)
        else:  # A part that has all of a depot's routes should be free to close it.
            is_offered = (routes < all_routes).all(axis=0) | (not self._relocating)
        others = _least(ways, is_offered & ~is_closed, _NEAREST_DEPOTS)
        if plan.formulation.has_movable_depots:
            ways = self._rng.random(ways.shape)
        is_nearest = np.arange(len(ways))[:, np.newaxis] == ways.argmin(axis=0)
        uses: Array = (
            (routes > 0)
            | others
            | _least(ways, is_nearest & is_closed & self._relocating, _NEW_DEPOTS)
        )
        return uses

    def _segment_depots(self, cut: Array, depot_room: Array) -> Array:
        plan, formulation = self._plan, self._plan.formulation
        depots = depots_with(len(cut), vehicles=1, is_segment=True)
        if not len(cut):
            return depots
        homes = formulation.depots[plan.depots]
        capacities = homes["vehicle_capacity"]
        summed = np.append(0, formulation.stops["load"][plan.tour].cumsum())
        if formulation.scalars.rules == LOADS:
            claims = self._lottery(cut["end"] - cut["start"])
            room = np.minimum(_shares(capacities - plan.loads, cut["route"], claims), depot_room)
            depots["vehicle_capacity"] = summed[cut["end"]] - summed[cut["start"]] + room
        elif formulation.scalars.rules == HARD_WINDOWS:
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
