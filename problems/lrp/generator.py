"""Random instances on a square, with the demands and costs of Tuzun's set and smaller depots."""

import math

import numpy as np
from pydantic import Field

from problems.parsing.line_reader import MAX_MAGNITUDE
from problems.population import Array
from problems.routing.limits import MAX_DEPOTS, MAX_STOPS
from problems.routing.prodhon import ProdhonFile, format_prodhon
from problems.validation import Validated

_SIDE = 100.0
_MIN_DEMAND, _MAX_DEMAND = 10, 20


class LocationSettings(Validated):
    customers: int = Field(100, ge=1, le=MAX_STOPS, description="Number of customers.")
    depots: int = Field(10, ge=1, le=MAX_DEPOTS, description="Number of candidate depots.")
    clusters: int = Field(3, ge=0, le=MAX_STOPS, description="Towns, which hold 3 customers in 4.")

    def draw_points(self, rng: np.random.Generator, side: float) -> tuple[Array, Array]:
        """Draw the coordinates of the customers and of the depots."""
        places = rng.random((self.customers + self.depots, 2))
        if self.clusters:
            centres = rng.uniform(0.15, 0.85, (self.clusters, 2))
            clustered = self.customers * 3 // 4
            places[:clustered] = rng.normal(rng.choice(centres, clustered), 0.07).clip(0, 1)
        places = (places * side).round(2)
        return places[: self.customers], places[self.customers :]


class GeneratorSettings(LocationSettings):
    capacity: float = Field(
        150, ge=_MAX_DEMAND, le=MAX_MAGNITUDE, description="Of a vehicle; demands are 10 to 20."
    )
    depot_room: float = Field(
        5, ge=1, le=1000, description="Capacity of all the depots, over the total demand."
    )
    depot_cost: float = Field(100, ge=0, le=MAX_MAGNITUDE, description="Cost of a depot.")
    route_cost: float = Field(10, ge=0, le=MAX_MAGNITUDE, description="Cost of a route.")


def generate(seed: int, settings: GeneratorSettings) -> str:
    rng = np.random.default_rng(seed)
    customers, depots = settings.draw_points(rng, _SIDE)
    demands = rng.integers(_MIN_DEMAND, _MAX_DEMAND + 1, len(customers))
    # With room for one more customer each, the depots can be filled in any order.
    room = math.ceil(settings.depot_room * demands.sum() / len(depots)) + _MAX_DEMAND
    file = ProdhonFile(
        depots=depots,
        customers=customers,
        vehicle_capacity=settings.capacity,
        depot_capacities=np.full(len(depots), room),
        demands=demands,
        depot_costs=np.full(len(depots), settings.depot_cost),
        route_cost=settings.route_cost,
        whole_hundredths=False,
    )
    return format_prodhon(file)
