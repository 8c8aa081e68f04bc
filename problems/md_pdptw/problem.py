"""Connects the modules of this folder to the `Problem` interface."""

from __future__ import annotations

from types import MappingProxyType
from typing import TYPE_CHECKING

from problems.contract import Problem
from problems.goal import Goal
from problems.md_pdptw import checker, formats, generator, genes
from problems.md_pdptw.instance import MdPdptwInstance
from problems.md_pdptw.memetic import MdPdptwMemetic
from problems.md_pdptw.paper.algorithm import PaperAlgorithm
from problems.md_pdptw.reference_point import reference_point
from problems.routing.pickup_delivery.maps import draw_requests
from problems.routing.pickup_delivery.route_sheets import request_sheet
from problems.routing.pickup_delivery.solutions import write_routes
from problems.sheet import Sheet
from problems.solution import Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class MdPdptw(Problem[MdPdptwInstance]):
    name = "md-pdptw"
    summary = "pick up and deliver from several depots, trading distance, tardiness and vehicles"
    objectives = ("distance", "tardiness", "vehicles")
    algorithms = MappingProxyType({"memetic": MdPdptwMemetic, "paper": PaperAlgorithm})
    option_class = formats.Options
    generator_class = generator.GeneratorSettings

    read = staticmethod(formats.read_instance)
    read_solution = staticmethod(formats.read_solution)
    generate = staticmethod(generator.generate)
    decode = staticmethod(genes.decode)
    encode = staticmethod(genes.encode)
    traits = staticmethod(genes.traits)
    check = staticmethod(checker.check)

    def size(self, instance: MdPdptwInstance) -> int:
        return len(instance.file.nodes)

    def goal(self, instance: MdPdptwInstance) -> Goal:
        """The front, with the solution of least tardiness first."""
        return Goal.front(reference_point(instance), order=(1, 0, 2))

    def write_solution(self, instance: MdPdptwInstance, solution: Solution) -> str | None:
        return write_routes(instance.name, instance.file, solution)

    def sheet(self, instance: MdPdptwInstance, solution: Solution) -> Sheet:
        return request_sheet(instance.file, instance.depots, solution)

    def draw(self, axes: Axes, instance: MdPdptwInstance, solution: Solution) -> None:
        draw_requests(axes, instance.file, instance.depots, solution)


PROBLEM = MdPdptw()
