"""Random instances in a county of 20 by 20 miles, with times in minutes."""

import json
import math

import numpy as np
from pydantic import Field

from problems.lrp.generator import LocationSettings
from problems.routing.limits import MAX_MATRIX_STOPS

_SIDE = 20.0
_MILES_PER_MINUTE = 0.5
_MILE_COST = 0.6
_MAX_MEALS = 3


class GeneratorSettings(LocationSettings):
    customers: int = Field(100, ge=1, le=MAX_MATRIX_STOPS, description="Number of customers.")
    max_duration: float = Field(90, ge=1, le=1e6, description="Minutes that a route may last.")
    kitchen_room: float = Field(
        4, gt=0, le=1000, description="Capacity of all the kitchens, over the total demand."
    )


def generate(seed: int, settings: GeneratorSettings) -> str:
    rng = np.random.default_rng(seed)
    points, sites = settings.draw_points(rng, _SIDE)
    customers = [
        {
            "x": x,
            "y": y,
            "demand": int(rng.integers(1, _MAX_MEALS + 1)),
            "unloading_time": int(rng.integers(2, 6)),
        }
        for x, y in points.tolist()
    ]
    room = settings.kitchen_room * sum(each["demand"] for each in customers) / len(sites)
    kitchens = [
        {
            "x": x,
            "y": y,
            "costs": round(40 + room * size),
            "capacity": math.ceil(room * size),
            "meal_cost": round(rng.uniform(2, 3), 2),
            "vehicles": math.ceil(room * size / 15),
        }
        for (x, y), size in zip(sites.tolist(), rng.uniform(0.6, 1.4, len(sites)), strict=True)
    ]
    rules = {
        "distances": "euclidean",
        "speed": _MILES_PER_MINUTE,
        "distance_cost": _MILE_COST,
        "max_duration": settings.max_duration,
    }
    # A line for each place, so that the file is easy to edit.
    parts = [f'  "{key}": {json.dumps(value)}' for key, value in rules.items()]
    for key, places in (("depots", kitchens), ("customers", customers)):
        lines = ",\n".join(f"    {json.dumps(place)}" for place in places)
        parts.append(f'  "{key}": [\n{lines}\n  ]')
    return "{\n" + ",\n".join(parts) + "\n}\n"
