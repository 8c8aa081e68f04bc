"""An instance of pickup and delivery with hard windows."""

from dataclasses import dataclass
from typing import Literal

from problems.pdptw.fleet_instance import FleetInstance

MAX_PAIRED_STOPS = 20_000
"""Pickups and deliveries together."""

Objective = Literal["vehicles", "distance"]


@dataclass(frozen=True, kw_only=True, eq=False)
class PdptwInstance(FleetInstance):
    """Requests to serve on time from depots with limited fleets."""

    objective: Objective
    """Vehicles and then distance, or distance alone."""
