"""A solution of a whole instance, in a form that suits NumPy."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from problems.population import Array
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.model import COST, ROUTES, UNSERVED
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

    @classmethod
    def from_row(cls, formulation: Formulation, row: Array) -> Self:
        """See `encoding.py` for the format."""
        stops = len(formulation.stops)
        tour, ends = row[:stops].astype(np.int64), row[stops : 2 * stops]
        last = np.flatnonzero(ends)
        sites = np.array(row[2 * stops :], np.float64).reshape(-1, 2)
        return cls(formulation, tour, np.diff(last, prepend=-1), ends[last].astype(int) - 1, sites)

    @classmethod
    def empty(cls, formulation: Formulation) -> Self:
        movable = formulation.first_depot + np.flatnonzero(formulation.depots["movable"])
        sites, nothing = formulation.costs.points[movable, :2], np.empty(0, np.int64)
        return cls(formulation, np.arange(len(formulation.stops)), nothing, nothing, sites)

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
        return np.concatenate((self.tour, ends, self.sites.ravel()))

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
        homes, following = formulation.first_depot + self.depots, np.roll(places, -1)
        following[self.starts + self.sizes - 1] = homes
        onward = np.bincount(self.routes, self.metric.along(places, following), len(homes))
        outward = self.metric.along(homes, places[self.starts])
        costs: Array = formulation.scalars.route_cost + outward + onward
        return costs

    @cached_property
    def objectives(self) -> Array:
        formulation = self.formulation
        terms = np.append(self.route_costs, formulation.depots["cost"][np.unique(self.depots)])
        objectives = np.zeros(4)
        objectives[COST], objectives[ROUTES] = math.fsum(terms.tolist()), len(self.sizes)
        objectives[UNSERVED] = formulation.stops["weight"][self.tour[self.served :]].sum()
        return objectives


def ranking_key(formulation: Formulation, objectives: Array) -> tuple[float, ...]:
    """Lower is better."""
    return tuple(objectives[[UNSERVED, formulation.scalars.primary, COST]].tolist())
