"""The part of an instance that `pdptw` and `md-pdptw` share."""

from dataclasses import dataclass

from problems.contract import Instance
from problems.routing.pickup_delivery.depots import FleetDepot
from problems.routing.pickup_delivery.file import PickupDeliveryFile


@dataclass(frozen=True, kw_only=True, eq=False)
class FleetInstance(Instance):
    """Requests to serve from depots with limited fleets."""

    file: PickupDeliveryFile
    depots: tuple[FleetDepot, ...]
    """All of them have the opening hours of the file's depot."""
