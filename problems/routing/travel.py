"""How an instance's places are connected, and what a user's table says about them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np

from problems.population import Array
from problems.sheet import clock_text

EARTH_RADIUS = {"km": 6371.0088, "miles": 6371.0088 / 1.609344}
"""The mean radius of the WGS 84 ellipsoid."""


class Site(NamedTuple):
    """A row of a user's table, as far as route sheets need it."""

    remarks: Mapping[str, str] = {}
    service: float = 0.0
    window: Mapping[str, float] = {}
    """Its `earliest` and `latest`, where they are given."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Atlas:
    """By default, places lie on a plane. A matrix leads from its row's place to its column's."""

    distances: Array | None = None
    """In place of those between the points."""
    times: Array | None = None
    """In place of distance over speed."""
    speed: float | None = None
    """Distance in a unit of time."""
    divisor: float = 1.0
    """Of every distance. Only `in_time` sets it."""
    radius: float | None = None
    """Of the earth, if points are longitude and latitude."""
    latitude_first: bool = False
    located: bool = True
    """If not, the points are made up from the distances, and serve only for drawing."""
    clock: bool = False
    """Whether times are minutes after midnight."""
    stops: Mapping[str, Site] = field(default_factory=dict)
    depots: Mapping[str, Site] = field(default_factory=dict)
    """By id; empty unless the instance comes from a table."""

    @property
    def is_table(self) -> bool:
        return bool(self.stops)

    @property
    def has_times(self) -> bool:
        return self.times is not None or self.speed is not None

    @property
    def is_symmetric(self) -> bool:
        return self.distances is None or np.array_equal(self.distances, self.distances.T)

    def in_time(self) -> Self:
        """The atlas whose distances are this one's travel times; itself if they are the same."""
        if self.times is not None:
            same = self.times is self.distances
            return self if same else replace(self, distances=self.times, times=None)
        return self if self.speed in (None, 1) else replace(self, divisor=self.speed or 1, speed=1)

    def position(self, point: Sequence[float] | Array) -> tuple[float, float]:
        """Across and up, as on a map."""
        first, second = float(point[0]), float(point[1])
        return (second, first) if self.latitude_first else (first, second)

    def depot(self, name: str, point: Sequence[float] | Array) -> dict[str, Any]:
        """An open depot as a solution lists it."""
        if not self.located:
            return {"id": name}
        across, up = self.position(point)
        degrees = {"latitude": up, "longitude": across} if self.radius else {}
        return {"id": name, "x": float(point[0]), "y": float(point[1]), **degrees}

    def time(self, moment: float) -> str:
        """For messages. Seconds are shown, since they may be all by which a vehicle is late."""
        if not self.clock:
            return f"{moment:.10g}"
        minutes, seconds = divmod(round(60 * moment), 60)
        return clock_text(minutes) + (f":{seconds:02}" if seconds else "")


PLANE = Atlas()
