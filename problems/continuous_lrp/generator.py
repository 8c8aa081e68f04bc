"""Random instances on a 100 by 100 square, with the demands and costs of Tuzun's set."""

import numpy as np
from pydantic import Field

from problems.parsing.line_reader import MAX_MAGNITUDE
from problems.routing.limits import MAX_MATRIX_STOPS, MAX_STOPS
from problems.routing.prodhon import ProdhonFile, format_prodhon
from problems.validation import Validated

_SIDE = 100.0
_CLUSTER_SPREAD = 7.0
_DEMANDS = (10, 20)


class GeneratorSettings(Validated):
    customers: int = Field(100, ge=1, le=MAX_STOPS, description="Number of customers.")
    clusters: int = Field(4, ge=1, le=MAX_MATRIX_STOPS, description="Number of towns.")
    clustered: float = Field(0.7, ge=0, le=1, description="Chance that a customer is in a town.")
    capacity: float = Field(
        150, ge=_DEMANDS[1], le=MAX_MAGNITUDE, description="Vehicle capacity; demands are 10 to 20."
    )
    depot_cost: float = Field(100, ge=0, le=MAX_MAGNITUDE, description="Cost of a depot.")
    route_cost: float = Field(10, ge=0, le=MAX_MAGNITUDE, description="Cost of a route.")


def generate(seed: int, settings: GeneratorSettings) -> str:
    rng = np.random.default_rng(seed)
    count = settings.customers
    centres = rng.uniform(0.15 * _SIDE, 0.85 * _SIDE, (settings.clusters, 2))
    chosen = centres[rng.integers(len(centres), size=count)]
    near_centre = chosen + rng.normal(0, _CLUSTER_SPREAD, (count, 2))
    anywhere = rng.uniform(0, _SIDE, (count, 2))
    points = np.where(rng.random((count, 1)) < settings.clustered, near_centre, anywhere)
    demands = rng.integers(*_DEMANDS, size=count, endpoint=True)
    # The format needs candidate depots, which this problem ignores. The centres fill that part.
    return format_prodhon(
        ProdhonFile(
            depots=centres.round(1),
            customers=points.clip(0, _SIDE).round(1),
            vehicle_capacity=settings.capacity,
            depot_capacities=np.full(len(centres), demands.sum()),
            demands=demands,
            depot_costs=np.full(len(centres), settings.depot_cost),
            route_cost=settings.route_cost,
            whole_hundredths=False,
        )
    )
