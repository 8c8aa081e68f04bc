"""The times at which a visit or a break can start, if it may have several windows."""

import math
from typing import Any

from problems.jit.decorators import inlined
from problems.routing.memetic.model import Model
from problems.routing.memetic.search_state import at


@inlined
def window_at(model: Model, visit: Any, arrival: float) -> tuple[float, float]:
    """The first window that has not closed, or else the last."""
    if visit.first_window == visit.last_window:
        return visit.earliest, visit.latest
    windows, number = model.tables.windows, visit.first_window
    while number < visit.last_window and windows[at(number), 1] < arrival:
        number += 1
    return windows[at(number), 0], windows[at(number), 1]


@inlined
def earliest_start(model: Model, visit: Any, arrival: float) -> float:
    """It is after `visit.latest` if the vehicle is late."""
    return max(arrival, window_at(model, visit, arrival)[0])


@inlined
def latest_start(model: Model, visit: Any, limit: float) -> float:
    """The last time within a window, up to `limit`. It is -inf if there is none."""
    if visit.first_window == visit.last_window:
        return float(min(limit, visit.latest)) if limit >= visit.earliest else -math.inf
    for number in range(visit.last_window, visit.first_window - 1, -1):
        if model.tables.windows[at(number), 0] <= limit:
            return float(min(limit, model.tables.windows[at(number), 1]))
    return -math.inf


@inlined
def service_after(visit: Any, previous: Any) -> float:
    return float(visit.service + (visit.setup if visit.location != previous.location else 0.0))
