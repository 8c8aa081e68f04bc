"""A whole instance in the engine's terms, without its matrices. Each problem supplies one."""

from dataclasses import dataclass
from functools import cached_property

from problems.population import Array
from problems.routing.memetic.model import LOADS, Model, Scalars, make_amounts_exact, model_of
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

    def __post_init__(self) -> None:
        make_amounts_exact(self.stops)

    @cached_property
    def has_movable_depots(self) -> bool:
        return bool(self.depots["movable"].any())

    @property
    def is_capacitated(self) -> bool:
        """Whether only loads limit a route, and the costs are symmetric."""
        return self.scalars.rules == LOADS and self.times is None and self.costs.is_symmetric

    @property
    def assigns_depots(self) -> bool:
        """Whether a whole route can be given to another depot."""
        return self.scalars.rules == LOADS and len(self.depots) > 1

    @property
    def first_depot(self) -> int:
        """The place of depot 0."""
        return len(self.costs.points) - len(self.depots)

    @cached_property
    def model(self) -> Model:
        """The model of the whole instance. Its memory grows with the square of the stops."""
        return model_of(
            self.scalars,
            self.stops,
            self.depots,
            self.costs.full_matrix(),
            self.shifts,
            times=self.times.full_matrix() if self.times else None,
            points=self.costs.points[: self.first_depot] if self.has_movable_depots else None,
        )
