"""Connects the modules of this folder to the `Problem` interface."""

from __future__ import annotations

from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING

from problems.contract import Problem
from problems.routing.pickup_delivery.depots import own_depot
from problems.routing.pickup_delivery.maps import draw_requests
from problems.routing.pickup_delivery.route_sheets import request_sheet
from problems.routing.pickup_delivery.solutions import read_routes, write_routes
from problems.sheet import Sheet
from problems.solution import Solution
from problems.sv_pdptw import checker, formats, generator, genes
from problems.sv_pdptw.exact.dynamic_programme import DynamicProgramme
from problems.sv_pdptw.instance import SvPdptwInstance
from problems.sv_pdptw.memetic import SvPdptwMemetic
from problems.sv_pdptw.paper.algorithm import PaperAlgorithm

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class SvPdptw(Problem[SvPdptwInstance]):
    name = "sv-pdptw"
    summary = "route one vehicle through pickups and deliveries with time windows"
    objectives = ("cost",)
    algorithms = MappingProxyType({"memetic": SvPdptwMemetic, "paper": PaperAlgorithm})
    exact = DynamicProgramme
    option_class = formats.Options
    generator_class = generator.GeneratorSettings

    read = staticmethod(formats.read_instance)
    generate = staticmethod(generator.generate)
    decode = staticmethod(genes.decode)
    encode = staticmethod(genes.encode)
    traits = staticmethod(genes.traits)
    check = staticmethod(checker.check)

    def size(self, instance: SvPdptwInstance) -> int:
        return len(instance.file.nodes)

    def read_solution(self, instance: SvPdptwInstance, path: Path, text: str) -> Solution:
        return read_routes(path, text, instance.file.ids[0])

    def write_solution(self, instance: SvPdptwInstance, solution: Solution) -> str | None:
        return write_routes(instance.name, instance.file, solution)

    def sheet(self, instance: SvPdptwInstance, solution: Solution) -> Sheet:
        depots = [own_depot(instance.file)]
        return request_sheet(instance.file, depots, solution, returning=False)

    def draw(self, axes: Axes, instance: SvPdptwInstance, solution: Solution) -> None:
        depots = [own_depot(instance.file)]
        draw_requests(axes, instance.file, depots, solution, returning=False)


PROBLEM = SvPdptw()
