"""An instance of the continuous location-routing problem."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from problems.continuous_lrp.projection import Projection
from problems.contract import Instance
from problems.population import Array
from problems.routing.travel import PLANE, Atlas


@dataclass(frozen=True, kw_only=True, eq=False)
class ContinuousLrpInstance(Instance):
    """Customers to serve from uncapacitated depots, placed freely in their bounding box."""

    ids: tuple[str, ...]
    points: Array
    demands: Array
    vehicle_capacity: float
    depot_cost: float
    route_cost: float
    whole_hundredths: bool = False
    """Whether an edge costs ceil(100 * distance) rather than its distance."""
    distance_cost: float = 1.0
    atlas: Atlas = PLANE

    @cached_property
    def plane(self) -> Array:
        """The customers as the search sees them: on a plane where a length is its cost."""
        return self.to_plane(self.points)

    @property
    def reach(self) -> float:
        """On the earth: the angle from the customers' centre to the furthest depot there can be."""
        corner = abs(self.plane).max(axis=0) / self._scale
        return float(np.hypot(*corner)) if self._projection else 0.0

    def to_plane(self, points: Array) -> Array:
        return (self._projection.project(points) if self._projection else points) * self._scale

    def from_plane(self, points: Array) -> Array:
        if self._projection:
            return np.array([self._projection.unproject(point / self._scale) for point in points])
        restored: Array = points / self._scale  # Rounding could put one just outside the region.
        return restored.clip(self.points.min(axis=0), self.points.max(axis=0))

    @cached_property
    def _projection(self) -> Projection | None:
        return Projection(self.points) if self.atlas.radius else None

    @property
    def _scale(self) -> float:
        return self.distance_cost * (self.atlas.radius or 1.0)
