"""The solution files, route sheets and maps that `pdptw` and `md-pdptw` share."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from problems.contract import Problem
from problems.pdptw.fleet_instance import FleetInstance
from problems.routing.pickup_delivery.maps import draw_requests
from problems.routing.pickup_delivery.route_sheets import request_sheet
from problems.routing.pickup_delivery.solutions import read_fleet_routes, write_routes
from problems.sheet import Sheet
from problems.solution import Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes

InstanceT = TypeVar("InstanceT", bound=FleetInstance)


class FleetProblem(Problem[InstanceT]):
    def size(self, instance: InstanceT) -> int:
        return len(instance.file.nodes)

    def read_solution(self, instance: InstanceT, path: Path, text: str) -> Solution:
        return read_fleet_routes(path, text, instance.depots)

    def write_solution(self, instance: InstanceT, solution: Solution) -> str | None:
        return write_routes(instance.name, instance.file, solution)

    def sheet(self, instance: InstanceT, solution: Solution) -> Sheet:
        return request_sheet(instance.file, instance.depots, solution)

    def draw(self, axes: Axes, instance: InstanceT, solution: Solution) -> None:
        draw_requests(axes, instance.file, instance.depots, solution)
