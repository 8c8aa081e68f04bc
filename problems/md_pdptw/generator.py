"""Random instances whose pickups are spread over a horizon."""

import numpy as np
from pydantic import Field

from problems.routing.pickup_delivery.generator import (
    CENTRE,
    RequestSettings,
    instance_text,
    random_requests,
)


class GeneratorSettings(RequestSettings):
    horizon: int = Field(800, ge=0, le=10**6, description="Time over which the pickups are spread.")


def generate(seed: int, settings: GeneratorSettings) -> str:
    """A vehicle from the central depot can serve any one request on time, by either rule."""
    rng = np.random.default_rng(seed)
    requests = random_requests(rng, settings)
    pickups, deliveries, _ = requests
    ready = np.ceil(np.linalg.norm(pickups - CENTRE, axis=1))
    ready += rng.integers(settings.horizon, size=settings.requests, endpoint=True)
    due = ready + settings.service + np.ceil(np.linalg.norm(deliveries - pickups, axis=1))
    earliest = np.concatenate((ready, due))
    return instance_text(
        requests, earliest, earliest + settings.window + settings.service, settings
    )
