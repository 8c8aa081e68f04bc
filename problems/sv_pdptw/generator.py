"""Random instances on a 100 by 100 grid, whose windows lie around a hidden route."""

import math

import numpy as np
from pydantic import Field

from problems.population import Array
from problems.routing.limits import MAX_MATRIX_STOPS
from problems.routing.pickup_delivery.file import PickupDeliveryFile
from problems.routing.pickup_delivery.formats import format_li_lim
from problems.validation import Validated

_SIDE = 100
_DEMANDS = (1, 20)


class GeneratorSettings(Validated):
    requests: int = Field(
        10, ge=1, le=MAX_MATRIX_STOPS // 2, description="Pairs of a pickup and a delivery."
    )
    window: int = Field(
        400, ge=0, le=10**9, description="Width of a window. An average leg takes 53."
    )
    scatter: float = Field(
        0.25,
        ge=0,
        le=1,
        description="Middle share of a window in which the hidden route's visit may lie.",
    )
    service: int = Field(0, ge=0, le=10**6, description="Service time at each stop.")
    spare_capacity: float = Field(
        0, ge=0, le=1000, description="Capacity beyond the hidden route's peak load, as its share."
    )


def generate(seed: int, settings: GeneratorSettings) -> str:
    rng = np.random.default_rng(seed)
    count = settings.requests
    points = rng.integers(_SIDE, size=(2 * count + 1, 2), endpoint=True)
    amounts = rng.integers(*_DEMANDS, size=count, endpoint=True)
    demands = np.concatenate(([0], amounts, -amounts))
    service = np.where(demands, settings.service, 0)
    route = _hidden_route(count, rng)

    legs = np.sqrt(np.square(np.diff(points[route], axis=0)).sum(axis=1))
    arrivals = np.zeros(len(route))
    arrivals[route[1:]] = np.cumsum(legs + service[route[:-1]])
    middles = arrivals + settings.scatter * settings.window * rng.uniform(-0.5, 0.5, len(route))
    earliest = np.floor(middles - settings.window / 2).clip(min=0)
    latest = np.ceil(middles + settings.window / 2)
    # The format has the depot close. It does so too late to matter, even to a closed route.
    latest[0] = latest.max() + settings.service + 2 * _SIDE
    return format_li_lim(
        PickupDeliveryFile(
            ids=tuple(map(str, range(len(route)))),
            points=points,
            demands=demands,
            earliest=earliest,
            latest=latest,
            service=service,
            pairs=np.arange(1, len(route)).reshape(2, count).T,
            capacity=math.floor(demands[route].cumsum().max() * (1 + settings.spare_capacity)),
            vehicles=1,
        )
    )


def _hidden_route(requests: int, rng: np.random.Generator) -> Array:
    """The depot, then any order with pickups before their deliveries, all equally likely."""
    positions = np.sort(rng.permutation(2 * requests).reshape(2, requests), axis=0)
    return np.concatenate(([0], 1 + np.argsort(positions.ravel())))
