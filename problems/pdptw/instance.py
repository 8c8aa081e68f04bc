"""An instance of pickup and delivery with hard windows."""

from dataclasses import dataclass
from typing import Literal

from problems.contract import Instance
from problems.routing.pickup_delivery.depots import FleetDepot
from problems.routing.pickup_delivery.file import PickupDeliveryFile

Objective = Literal["vehicles", "distance"]


@dataclass(frozen=True, kw_only=True, eq=False)
class PdptwInstance(Instance):
    """Requests to serve on time from depots with limited fleets."""

    file: PickupDeliveryFile
    depots: tuple[FleetDepot, ...]
    """All of them keep the hours of the file's depot."""
    objective: Objective
    """Vehicles and then distance, or distance alone."""
