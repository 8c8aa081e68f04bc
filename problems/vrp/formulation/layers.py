"""The matrices that the vehicle types need, without repeating any."""

from dataclasses import replace
from typing import NamedTuple

from problems.routing.metric import Metric
from problems.vrp.instance import VehicleType, VrpInstance


class Travel(NamedTuple):
    """How one vehicle type travels, in the fields of the engine's depots."""

    cost_layer: int
    time_layer: int
    distance_layer: int
    pace: float
    distance_cost: float
    driving_cost: float
    max_distance: float


class Layers:
    def __init__(self, instance: VrpInstance) -> None:
        self._instance = instance
        self._numbers: dict[tuple[int, str], int] = {}
        self.metrics: list[Metric] = []
        """Between the instance's places. The first gives the first vehicle type's costs."""

    def travel_of(self, kind: VehicleType, is_timed: bool) -> Travel:
        """Where one matrix gives all of a leg's cost, driving has no cost of its own."""
        profile = self._instance.profiles[kind.profile]
        atlas, rate, driving = profile.atlas, kind.distance_cost, kind.driving_cost
        times = "distances" if atlas.times is None else "times"
        pace = kind.pace / ((atlas.speed or 1) if atlas.times is None else 1)
        costs = "distances" if profile.costs is None else "costs"
        costs = costs if rate or not (driving or kind.time_cost) else times
        if costs == times:
            rate, driving = rate + driving * pace, 0.0
        limit, cost_layer = min(kind.max_distance, atlas.open_limit), self._layer(kind, costs)
        return Travel(
            cost_layer,
            self._layer(kind, times) if is_timed else cost_layer,
            self._layer(kind, "distances") if limit < float("inf") else cost_layer,
            pace,
            rate,
            driving,
            limit,
        )

    def _layer(self, kind: VehicleType, name: str) -> int:
        instance = self._instance
        if (kind.profile, name) not in self._numbers:
            atlas, costs = (profile := instance.profiles[kind.profile]).atlas, profile.costs
            if name == "distances":
                metric = Metric.of(atlas, instance.points, instance.rounding)
            else:
                matrix = atlas.times if name == "times" else costs
                metric = replace(Metric.direct(atlas, instance.points), matrix=matrix)
            self._numbers[kind.profile, name] = len(self.metrics)
            self.metrics.append(metric)
        return self._numbers[kind.profile, name]
