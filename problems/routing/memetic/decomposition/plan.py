"""A solution of a whole instance, in a form that suits NumPy."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from problems.population import Array
from problems.routing.memetic.encoding import DETAILS, DURATION, ROUTE_COST
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.model import COST, ROUTES, UNSERVED
from problems.routing.memetic.rules import BALANCE, PRIZES, VEHICLE_TYPES
from problems.routing.metric import Metric


@dataclass(frozen=True, eq=False)
class Plan:
    """Its routes obey all limits, but stops may be unassigned."""

    formulation: Formulation
    tour: Array
    """The stops, route after route, and then the unassigned ones."""
    sizes: Array
    """The number of stops on each route, which is at least 1."""
    depots: Array
    """The depot of each route."""
    sites: Array
    """The coordinates of each depot if depots are movable. Otherwise it is empty."""
    details: Array = field(default_factory=lambda: np.empty((DETAILS, 0)))
    """With VEHICLE_TYPES, those of `encoding.py`: a column for each stop."""

    @classmethod
    def from_row(cls, formulation: Formulation, row: Array) -> Self:
        """See `encoding.py` for the format."""
        stops = len(formulation.stops)
        tour, ends = row[:stops].astype(np.int64), row[stops : 2 * stops]
        last = np.flatnonzero(ends)
        sizes, depots, rest = (
            np.diff(last, prepend=-1),
            ends[last].astype(int) - 1,
            row[2 * stops :],
        )
        if formulation.has(VEHICLE_TYPES):
            details = np.array(rest, np.float64).reshape(DETAILS, stops)
            return cls(formulation, tour, sizes, depots, np.empty((0, 2)), details)
        return cls(formulation, tour, sizes, depots, np.array(rest, np.float64).reshape(-1, 2))

    @classmethod
    def empty(cls, formulation: Formulation) -> Self:
        movable = formulation.first_depot + np.flatnonzero(formulation.depots["movable"])
        sites, nothing = formulation.costs.points[movable, :2], np.empty(0, np.int64)
        stops = len(formulation.stops)
        details = np.zeros((DETAILS, stops * formulation.has(VEHICLE_TYPES)))
        return cls(formulation, np.arange(stops), nothing, nothing, sites, details)

    @classmethod
    def within_fleet(
        cls, formulation: Formulation, tour: Array, sizes: Array, depots: Array, sites: Array
    ) -> Self:
        """The heaviest of these routes, as many as there are vehicles. They may omit stops."""
        routes = np.repeat(np.arange(len(sizes)), sizes)
        loads = np.bincount(routes, formulation.stops["load"][tour])
        kept = np.sort(np.argsort(-loads, kind="stable")[: len(formulation.shifts)])
        tour = tour[np.isin(routes, kept)]
        unassigned = np.setdiff1d(np.arange(len(formulation.stops)), tour)
        return cls(formulation, np.append(tour, unassigned), sizes[kept], depots[kept], sites)

    def row(self) -> Array:
        ends = np.zeros(len(self.tour))
        ends[self.starts + self.sizes - 1] = self.depots + 1
        return np.concatenate((self.tour, ends, self.sites.ravel(), self.details.ravel()))

    @cached_property
    def starts(self) -> Array:
        """The position in the tour of each route's first stop."""
        starts: Array = self.sizes.cumsum() - self.sizes
        return starts

    @cached_property
    def routes(self) -> Array:
        """The route of each stop that has one, by its position in the tour."""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    @property
    def served(self) -> int:
        return len(self.routes)

    @cached_property
    def missing(self) -> Array:
        """The positions in the tour of the unassigned stops that are not optional."""
        formulation, positions = self.formulation, np.arange(self.served, len(self.tour))
        if not formulation.has(PRIZES):
            return positions
        stops = formulation.stops[self.tour[positions]]
        required: Array = positions[
            stops["weight"] + formulation.stops["weight"][stops["partner"]] > 0
        ]
        return required

    @cached_property
    def durations(self) -> Array:
        """With VEHICLE_TYPES and DURATIONS, that of each route."""
        durations: Array = self.details[DURATION, self.tour[self.starts]]
        return durations

    @cached_property
    def places(self) -> Array:
        """The place of each position in the tour."""
        places: Array = self.formulation.stops["place"][self.tour]
        return places

    @cached_property
    def loads(self) -> Array:
        """The load of each route."""
        loads = self.formulation.stops["load"][self.tour[: self.served]]
        return np.bincount(self.routes, loads, len(self.sizes))

    @cached_property
    def metric(self) -> Metric:
        """The costs, with movable depots where this plan has them."""
        return self.formulation.costs.with_last(self.sites)

    @cached_property
    def route_costs(self) -> Array:
        formulation, places = self.formulation, self.places[: self.served]
        if formulation.has(VEHICLE_TYPES):
            known: Array = self.details[ROUTE_COST, self.tour[self.starts]]
            return known
        homes, following = formulation.first_depot + self.depots, np.roll(places, -1)
        following[self.starts + self.sizes - 1] = homes
        onward = np.bincount(self.routes, self.metric.along(places, following), len(homes))
        outward = self.metric.along(homes, places[self.starts])
        costs: Array = formulation.scalars.route_cost + outward + onward
        return costs

    @cached_property
    def objectives(self) -> Array:
        formulation = self.formulation
        opened = np.unique(formulation.depots["facility"][self.depots])
        terms = np.append(self.route_costs, formulation.depots["cost"][opened])
        if formulation.has(PRIZES):
            terms = np.append(terms, formulation.visits["prize"][self.tour[self.served :]])
        if formulation.has(BALANCE) and self.served:
            terms = np.append(terms, formulation.scalars.balance * np.ptp(self.durations))
        objectives = np.zeros(4)
        objectives[COST], objectives[ROUTES] = math.fsum(terms.tolist()), len(self.sizes)
        objectives[UNSERVED] = formulation.stops["weight"][self.tour[self.served :]].sum()
        return objectives


def ranking_key(formulation: Formulation, objectives: Array) -> tuple[float, ...]:
    """Lower is better."""
    return tuple(objectives[[UNSERVED, formulation.scalars.primary, COST]].tolist())
