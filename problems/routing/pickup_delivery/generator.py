"""Random requests on a 100 by 100 square, with the fleet and loads of Li & Lim's lc1 class."""

import math
from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from problems.parsing.line_reader import MAX_MAGNITUDE
from problems.population import Array
from problems.routing.limits import MAX_MATRIX_STOPS
from problems.routing.pickup_delivery.file import PickupDeliveryFile
from problems.routing.pickup_delivery.formats import format_li_lim
from problems.validation import Validated

_SIDE = 100
_LOADS = (10, 50)
_LONGEST_LEG = math.ceil(_SIDE * math.sqrt(2))

CENTRE = (_SIDE / 2, _SIDE / 2)
"""The position of the depot."""


def request_count(max_stops: int) -> Any:
    """A Pydantic field for the number of requests."""
    return Field(50, ge=1, le=max_stops // 2, description="Pickups, each with a delivery.")


class RequestSettings(Validated):
    requests: int = request_count(MAX_MATRIX_STOPS)
    vehicles: int = Field(25, ge=1, le=MAX_MATRIX_STOPS, description="Vehicles at the depot.")
    capacity: float = Field(
        200, ge=_LOADS[1], le=MAX_MAGNITUDE, description="Vehicle capacity; loads are 10 to 50."
    )
    reach: float = Field(
        12, ge=0, le=_SIDE, description="Deviation of a delivery's x and y from its pickup's."
    )
    window: int = Field(120, ge=0, le=10**6, description="Time by which a service can be put off.")
    service: int = Field(10, ge=0, le=10**6, description="Time that each stop takes.")


class RandomRequests(NamedTuple):
    pickups: Array
    deliveries: Array
    loads: Array


def random_requests(rng: np.random.Generator, settings: RequestSettings) -> RandomRequests:
    count = settings.requests
    pickups = rng.uniform(0, _SIDE, (count, 2)).round()
    deliveries = (pickups + rng.normal(0, settings.reach, (count, 2))).clip(0, _SIDE).round()
    return RandomRequests(pickups, deliveries, rng.integers(*_LOADS, size=count, endpoint=True))


def instance_text(
    requests: RandomRequests, earliest: Array, latest: Array, settings: RequestSettings
) -> str:
    """The text of an instance in Li & Lim's format.

    `earliest` and `latest` have the pickups first and then the deliveries. The depot closes late
    enough for any route that meets these windows to return in time.
    """
    count = settings.requests
    return format_li_lim(
        PickupDeliveryFile(
            ids=tuple(map(str, range(2 * count + 1))),
            points=np.vstack((CENTRE, requests.pickups, requests.deliveries)),
            demands=np.concatenate(([0], requests.loads, -requests.loads)),
            earliest=np.append(0, earliest),
            latest=np.append(latest.max() + settings.service + _LONGEST_LEG, latest),
            service=np.append(0, np.full(2 * count, settings.service)),
            pairs=np.arange(1, 2 * count + 1).reshape(2, count).T,
            capacity=settings.capacity,
            vehicles=settings.vehicles,
        )
    )
