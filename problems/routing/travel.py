"""Distances and travel times between an instance's places, and their data for route sheets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np

from problems.population import Array
from problems.sheet import clock_text

EARTH_RADIUS = {"km": 6371.0088, "miles": 6371.0088 / 1.609344, "m": 6371008.8}
"""The mean radius of the WGS 84 ellipsoid."""


class Site(NamedTuple):
    """The data from one row of a user's table that route sheets need."""

    remarks: Mapping[str, str] = {}
    service: float = 0.0
    window: Mapping[str, float] = {}
    """Its `earliest` and `latest`, where they are given."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Atlas:
    """How distances and travel times are measured. By default, places lie on a plane.

    In a matrix, the row is the origin and the column is the destination.
    """

    distances: Array | None = None
    """A matrix that replaces the distances between the points."""
    times: Array | None = None
    """A matrix of travel times that replaces distance divided by speed."""
    closed: Array | None = None
    """Whether each leg is a closed road. Such a leg is over twice as long as any open plan."""
    speed: float | None = None
    """The distance travelled in one unit of time."""
    divisor: float = 1.0
    """Every distance is divided by this. Only `in_time` sets it."""
    radius: float | None = None
    """The radius of the earth, if points are longitude and latitude."""
    latitude_first: bool = False
    located: bool = True
    """Whether the points are real. If not, they are derived from the distances, only for maps."""
    clock: bool = False
    """Whether times are minutes after midnight."""
    stops: Mapping[str, Site] = field(default_factory=dict)
    depots: Mapping[str, Site] = field(default_factory=dict)
    """Like `stops`, this is keyed by id, and is empty unless the instance comes from a table."""

    @property
    def is_table(self) -> bool:
        return bool(self.stops)

    @property
    def has_times(self) -> bool:
        return self.times is not None or self.speed is not None

    @property
    def is_symmetric(self) -> bool:
        return self.distances is None or np.array_equal(self.distances, self.distances.T)

    def open_distances(self) -> Array:
        """The matrix, with each closed road as long as the longest open one."""
        assert self.distances is not None
        if self.closed is None:
            return self.distances
        longest = self.distances.max(initial=0, where=~self.closed)
        return self.distances.clip(max=longest)

    @property
    def open_limit(self) -> float:
        """A length that a route exceeds if, and only if, it uses a closed road."""
        if self.closed is None or self.distances is None:
            return np.inf
        return float(self.distances[self.closed].min()) / self.divisor / 2

    def in_time(self) -> Self:
        """An atlas whose distances are this one's travel times. It is `self` if they are equal."""
        if self.times is not None:
            same = self.times is self.distances
            return self if same else replace(self, distances=self.times, times=None)
        return self if self.speed in (None, 1) else replace(self, divisor=self.speed or 1, speed=1)

    def position(self, point: Sequence[float] | Array) -> tuple[float, float]:
        """A point's horizontal and vertical coordinates on a map."""
        first, second = float(point[0]), float(point[1])
        return (second, first) if self.latitude_first else (first, second)

    def depot(self, name: str, point: Sequence[float] | Array) -> dict[str, Any]:
        """An open depot as a solution lists it."""
        if not self.located:
            return {"id": name}
        horizontal, vertical = self.position(point)
        degrees = {"latitude": vertical, "longitude": horizontal} if self.radius else {}
        return {"id": name, "x": float(point[0]), "y": float(point[1]), **degrees}

    def time(self, moment: float) -> str:
        """Format a time for a message. Seconds are shown, since a delay may be under a minute."""
        if not self.clock:
            return f"{moment:.10g}"
        minutes, seconds = divmod(round(60 * moment), 60)
        return clock_text(minutes) + (f":{seconds:02}" if seconds else "")


PLANE = Atlas()
