"""An instance of the single-vehicle pickup-and-delivery problem."""

from dataclasses import dataclass

import numpy as np

from problems.contract import Instance
from problems.population import Array
from problems.routing.pickup_delivery.file import DEPOT, PickupDeliveryFile


@dataclass(frozen=True, kw_only=True, eq=False)
class SvPdptwInstance(Instance):
    """Requests for one vehicle, which leaves when the depot opens and does not come back."""

    file: PickupDeliveryFile
    travel_weight: float = 1.0
    waiting_weight: float = 1.0

    @property
    def requests(self) -> int:
        return len(self.file.pairs)

    @property
    def nodes(self) -> Array:
        """The file's node for each stop: 0 is the depot, and request i goes from i to N + i."""
        return np.concatenate(([DEPOT], *self.file.pairs.T))
