"""An instance of the multi-compartment problem."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from problems.contract import Instance
from problems.errors import InputError
from problems.population import Array
from problems.routing.checks import TOLERANCE
from problems.routing.travel import PLANE, Atlas

MAX_PRODUCTS = 100
MAX_SUPPLIES = 300_000

Rounding = Literal["none", "nearest", "up", "dimacs", "thousandths"]


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """What each vehicle of the fleet can hold."""

    capacity: float
    compartments: int
    unit: float = 0.0
    """A compartment's size is a multiple of this; 0 allows any size."""

    @property
    def usable(self) -> float:
        """The part of the capacity that compartments can take up."""
        if not self.unit:
            return self.capacity
        return self.unit * math.floor(self.capacity / self.unit * (1 + TOLERANCE / 2))

    def size_for(self, load: float) -> float:
        """The smallest compartment that holds a load."""
        return self.unit * _times(load, self.unit) if self.unit else load

    def room_for(self, loads: Iterable[float]) -> float:
        """The least room that takes these amounts of different products."""
        return math.fsum(map(self.size_for, loads))

    def compartments_for(self, loads: Iterable[float]) -> int:
        """The fewest compartments, over any number of vehicles, that take them."""
        return sum(_times(load, self.usable) for load in loads if load)

    def fewest_for(self, loads: list[float]) -> int:
        """A lower bound on the vehicles that take them."""
        by_room = _times(room, self.usable) if (room := self.room_for(loads)) else 0
        return max(by_room, math.ceil(self.compartments_for(loads) / self.compartments))


def _times(amount: float, size: float) -> int:
    return math.ceil(amount / size * (1 - TOLERANCE))


@dataclass(frozen=True, kw_only=True, eq=False)
class McvrpInstance(Instance):
    """Supplies to collect and bring to one depot. Place 0 is the depot; the rest are customers."""

    ids: tuple[str, ...]
    """The id of each place."""
    quantities: Array
    """A row per place and a column per product."""
    due: Array
    """Which of the quantities are supplies, to be collected. A supply may be of size 0."""
    vehicle: Vehicle
    vehicles: int | None = None
    """The size of the fleet, if it is limited."""
    points: Array
    rounding: Rounding = "none"
    """How the distances between points are rounded."""
    atlas: Atlas = PLANE
    product_names: tuple[str, ...] = ()
    max_length: float = math.inf
    """A limit on a route's distance plus `service` for each of its customers."""
    service: float = 0.0

    @property
    def products(self) -> tuple[str, ...]:
        """Numbers from 1, if they have no names."""
        return self.product_names or tuple(map(str, range(1, self.quantities.shape[1] + 1)))

    def refuse_length_limit(self, algorithm: str) -> None:
        if self.max_length < math.inf:
            raise InputError(
                f"The algorithm {algorithm} cannot honour a limit on a route's length, and "
                f"{self.name} has one. Use the algorithm memetic, or remove the line DISTANCE.",
                key=("algorithm",),
            )

    def refuse_one_way_legs(self, algorithm: str) -> None:
        if not self.atlas.is_symmetric:
            raise InputError(
                f"The algorithm {algorithm} cannot honour asymmetric distances, and {self.name} "
                "has them. Use the algorithm memetic, or make the matrix symmetric.",
                key=("algorithm",),
            )
