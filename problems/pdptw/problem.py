"""Connects the modules of this folder to the `Problem` interface."""

from __future__ import annotations

from types import MappingProxyType
from typing import TYPE_CHECKING

from problems.contract import Problem
from problems.pdptw import checker, formats, generator, genes, goals
from problems.pdptw.instance import PdptwInstance
from problems.pdptw.memetic import PdptwMemetic
from problems.routing.pickup_delivery.maps import draw_requests
from problems.routing.pickup_delivery.route_sheets import request_sheet
from problems.routing.pickup_delivery.solutions import write_routes
from problems.sheet import Sheet
from problems.solution import Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Pdptw(Problem[PdptwInstance]):
    name = "pdptw"
    summary = "pick up and deliver within hard windows, with the fewest vehicles or least distance"
    objectives = ("vehicles", "distance")
    algorithms = MappingProxyType({"memetic": PdptwMemetic})
    option_class = formats.Options
    generator_class = generator.GeneratorSettings

    goal = staticmethod(goals.goal_of)
    read = staticmethod(formats.read_instance)
    read_solution = staticmethod(formats.read_solution)
    generate = staticmethod(generator.generate)
    decode = staticmethod(genes.decode)
    encode = staticmethod(genes.encode)
    traits = staticmethod(genes.traits)
    check = staticmethod(checker.check)

    def size(self, instance: PdptwInstance) -> int:
        return len(instance.file.nodes)

    def write_solution(self, instance: PdptwInstance, solution: Solution) -> str | None:
        return write_routes(instance.name, instance.file, solution)

    def sheet(self, instance: PdptwInstance, solution: Solution) -> Sheet:
        return request_sheet(instance.file, instance.depots, solution)

    def draw(self, axes: Axes, instance: PdptwInstance, solution: Solution) -> None:
        draw_requests(axes, instance.file, instance.depots, solution)


PROBLEM = Pdptw()
