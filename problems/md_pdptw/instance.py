"""An instance of the multi-depot pickup-and-delivery problem."""

from dataclasses import dataclass

from problems.pdptw.fleet_instance import FleetInstance


@dataclass(frozen=True, kw_only=True, eq=False)
class MdPdptwInstance(FleetInstance):
    """Requests to serve from depots with limited fleets. Being late adds tardiness."""

    late_by_departure: bool
    """Whether the service must end within the window, or only start within it."""
    max_distance: float
    """The limit on the length of one route; infinite if there is none."""
