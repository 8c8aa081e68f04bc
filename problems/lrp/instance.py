"""An instance of the location-routing problem."""

from dataclasses import dataclass

from problems.contract import Instance
from problems.population import Array
from problems.routing.travel import PLANE, Atlas


@dataclass(frozen=True, kw_only=True, eq=False)
class LrpInstance(Instance):
    """Customers to serve from a choice of candidate depots. An absent limit is infinite."""

    ids: tuple[str, ...]
    points: Array
    demands: Array
    depot_ids: tuple[str, ...]
    depot_points: Array
    depot_capacities: Array
    depot_costs: Array
    vehicle_capacity: float
    route_cost: float
    whole_hundredths: bool = False
    """Whether a leg's length is ceil(100 * distance) rather than its distance."""
    distance_cost: float | Array = 1.0
    """The cost of a unit of distance: one number, or a matrix with one for each leg."""
    atlas: Atlas = PLANE
    """A matrix has the customers, then the depots."""

    @property
    def places(self) -> dict[str, list[float]]:
        return dict(zip(self.ids, self.points.tolist(), strict=True))

    @property
    def sites(self) -> dict[str, list[float]]:
        return dict(zip(self.depot_ids, self.depot_points.tolist(), strict=True))
