"""Drawing a pickup-and-delivery solution."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from problems.routing.maps import draw_routes
from problems.routing.pickup_delivery.depots import FleetDepot
from problems.routing.pickup_delivery.file import PickupDeliveryFile
from problems.solution import Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_requests(
    axes: Axes,
    file: PickupDeliveryFile,
    depots: Iterable[FleetDepot],
    solution: Solution,
    *,
    returning: bool = True,
) -> None:
    """Draw the routes with their pickups marked."""
    draw_routes(
        axes,
        dict(zip(file.ids[1:], file.points[1:].tolist(), strict=True)),
        solution,
        sites={depot.id: (depot.x, depot.y) for depot in depots},
        pickups={file.ids[pickup] for pickup in file.pairs[:, 0]},
        returning=returning,
        atlas=file.atlas,
    )
