"""The contents of a pickup-and-delivery file, whatever its format."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from problems.population import Array
from problems.routing.distances import distance_matrix
from problems.routing.travel import PLANE, Atlas

DEPOT = 0


@dataclass(frozen=True, eq=False, kw_only=True)
class PickupDeliveryFile:
    """Each array has an entry per node, in the file's order. Node 0 is the depot."""

    ids: tuple[str, ...]
    points: Array
    demands: Array
    """Positive at a pickup, and the negative of that at its delivery."""
    earliest: Array
    latest: Array
    service: Array
    pairs: Array
    """A row per request, in the order of the pickups: its pickup node and its delivery node."""
    capacity: float
    vehicles: int | None
    """None where the file sets no limit."""
    atlas: Atlas = PLANE
    """Its matrices have a row for each node, followed by one for each further depot."""
    notes: tuple[str, ...] = ()
    """Notes for the user on the parts of the file that are ignored."""

    @cached_property
    def nodes(self) -> dict[str, int]:
        """The node of each pickup's and delivery's id. The depot is not among them."""
        return {name: node for node, name in enumerate(self.ids) if node != DEPOT}

    @cached_property
    def pickup_of(self) -> dict[int, int]:
        """The node of each delivery's pickup, by the delivery's node."""
        return {delivery: pickup for pickup, delivery in self.pairs.tolist()}

    @cached_property
    def timed(self) -> Self:
        """A copy whose distances are this file's travel times. It is `self` if they are equal."""
        atlas = self.atlas.in_time()
        return self if atlas is self.atlas else replace(self, atlas=atlas)

    def distances(self) -> Array:
        """A new matrix for kernels, from node to node."""
        return distance_matrix(self.atlas, self.points)

    def request(self, pickup: int, delivery: int) -> str:
        """Describe a request for a message."""
        return f'from "{self.ids[pickup]}" to "{self.ids[delivery]}"'
