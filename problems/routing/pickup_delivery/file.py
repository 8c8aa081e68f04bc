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
    """Positive at a pickup, and as much below zero at its delivery."""
    earliest: Array
    latest: Array
    service: Array
    pairs: Array
    """A row per request, in the order of the pickups: its pickup node and its delivery node."""
    capacity: float
    vehicles: int | None
    """None where the file sets no limit."""
    atlas: Atlas = PLANE
    """Its matrices have the nodes, and after them any further depots."""
    notes: tuple[str, ...] = ()
    """What the file has that was not honoured."""

    @cached_property
    def nodes(self) -> dict[str, int]:
        """The node of each pickup's and delivery's id. The depot is not among them."""
        return {name: node for node, name in enumerate(self.ids) if node != DEPOT}

    @cached_property
    def timed(self) -> Self:
        """The file whose distances are this one's travel times; itself if they are the same."""
        atlas = self.atlas.in_time()
        return self if atlas is self.atlas else replace(self, atlas=atlas)

    def distances(self) -> Array:
        """A new matrix for kernels, from node to node."""
        return distance_matrix(self.atlas, self.points)

    def request(self, pickup: int, delivery: int) -> str:
        """A request as messages name it."""
        return f'from "{self.ids[pickup]}" to "{self.ids[delivery]}"'
