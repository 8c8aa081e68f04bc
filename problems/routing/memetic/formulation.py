"""A whole instance in the engine's terms, without its matrices. Each problem supplies one."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from problems.population import Array
from problems.routing.memetic.model import Model, Scalars, make_exact, model_of
from problems.routing.memetic.rules import VEHICLE_TYPES
from problems.routing.memetic.tables import NO_TABLES, NO_VISITS, Tables
from problems.routing.metric import Metric


@dataclass(frozen=True, eq=False)
class Formulation:
    """The fields mean what they do in `Model`. Limits must include their slack."""

    scalars: Scalars
    stops: Array
    depots: Array
    shifts: Array
    costs: Metric
    times: Metric | None = None
    """The travel times, if durations are limited, or there are windows and the costs differ."""
    other_layers: tuple[Metric, ...] = ()
    visits: Array = field(default_factory=NO_VISITS.copy)
    tables: Tables = NO_TABLES

    def __post_init__(self) -> None:
        make_exact(self.stops["load"])
        make_exact(self.stops["weight"])

    def has(self, rules: int) -> bool:
        """Whether any of these rules applies."""
        return bool(self.scalars.rules & rules)

    def layers_between(self, origins: Array, targets: Array) -> Array:
        layers = np.empty((1 + len(self.other_layers), len(origins), len(targets)))
        for number, metric in enumerate((self.costs, *self.other_layers)):
            layers[number] = metric.between(origins, targets)
        return layers

    @cached_property
    def has_movable_depots(self) -> bool:
        return bool(self.depots["movable"].any())

    @property
    def is_capacitated(self) -> bool:
        """Whether only loads limit a route, and the costs are symmetric."""
        return not self.scalars.rules and self.times is None and self.costs.is_symmetric

    @property
    def assigns_depots(self) -> bool:
        """Whether a whole route can be given to another depot."""
        return not self.scalars.rules and len(self.depots) > 1

    @property
    def first_depot(self) -> int:
        """The place of depot 0."""
        return len(self.costs.points) - len(self.depots)

    @cached_property
    def model(self) -> Model:
        """The model of the whole instance. Its memory grows with the square of the stops."""
        places = np.arange(len(self.costs.points))
        is_general = self.has(VEHICLE_TYPES)
        return model_of(
            self.scalars,
            self.stops,
            self.depots,
            self.layers_between(places, places) if is_general else self.costs.full_matrix(),
            self.shifts,
            times=self.times.full_matrix() if self.times else None,
            points=self.costs.points[: self.first_depot] if self.has_movable_depots else None,
            visits=self.visits,
            tables=self.tables,
        )
