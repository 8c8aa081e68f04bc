"""Random instances whose windows lie around a hidden solution, so that the fleet is enough."""

import math
from collections.abc import Iterator

import numpy as np
from pydantic import Field

from problems.pdptw.instance import MAX_PAIRED_STOPS
from problems.population import Array
from problems.routing.pickup_delivery.generator import (
    CENTRE,
    RandomRequests,
    RequestSettings,
    instance_text,
    random_requests,
    request_count,
)


class GeneratorSettings(RequestSettings):
    requests: int = request_count(MAX_PAIRED_STOPS)
    route_requests: int = Field(
        7,
        ge=1,
        le=MAX_PAIRED_STOPS // 2,
        description="Requests on a route of the hidden plan; more if the fleet is too small.",
    )


def generate(seed: int, settings: GeneratorSettings) -> str:
    return generate_with_routes(seed, settings)[0]


def generate_with_routes(seed: int, settings: GeneratorSettings) -> tuple[str, list[list[int]]]:
    """The text of an instance, and the nodes of each route of a feasible solution for it."""
    rng = np.random.default_rng(seed)
    requests = random_requests(rng, settings)
    count = min(settings.vehicles, math.ceil(settings.requests / settings.route_requests))
    dx, dy = (requests.pickups - CENTRE).T
    sectors = np.array_split(np.argsort(np.arctan2(dy, dx).round(9), kind="stable"), count)
    routes = [list(_route(rng, requests, sector, settings.capacity)) for sector in sectors]

    points = np.vstack((CENTRE, requests.pickups, requests.deliveries))
    starts = np.zeros(len(points))
    for nodes in routes:
        legs = np.ceil(np.linalg.norm(np.diff(points[[0, *nodes]], axis=0), axis=1))
        starts[nodes] = np.cumsum(legs + settings.service) - settings.service
    offsets = rng.integers(settings.window, size=2 * settings.requests, endpoint=True)
    earliest = np.maximum(0, starts[1:] - offsets)
    return instance_text(requests, earliest, earliest + settings.window, settings), routes


def _route(
    rng: np.random.Generator, requests: RandomRequests, sector: Array, capacity: float
) -> Iterator[int]:
    """The nodes of some requests, in a random order that keeps to precedence and capacity."""
    waiting, loads = rng.permutation(sector).tolist(), requests.loads
    on_board: list[int] = []
    while waiting or on_board:
        fits = waiting and loads[[*on_board, waiting[-1]]].sum() <= capacity
        if fits and (not on_board or rng.random() < 0.5):
            on_board.append(waiting.pop())
            yield 1 + on_board[-1]
        else:
            yield 1 + len(loads) + on_board.pop(rng.integers(len(on_board)))
