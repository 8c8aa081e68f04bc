"""Connects the modules of this folder to the `Problem` interface."""

from __future__ import annotations

from types import MappingProxyType
from typing import TYPE_CHECKING

from problems.contract import Problem
from problems.lrp import checker, formats, generator, genes, route_sheets, solution_format
from problems.lrp.instance import LrpInstance
from problems.lrp.memetic import LrpMemetic
from problems.lrp.paper.algorithm import PaperAlgorithm
from problems.routing.maps import draw_routes
from problems.solution import Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Lrp(Problem[LrpInstance]):
    name = "lrp"
    summary = "choose among candidate depots, and route vehicles from them to every customer"
    objectives = ("cost",)
    algorithms = MappingProxyType({"memetic": LrpMemetic, "paper": PaperAlgorithm})
    option_class = formats.Options
    generator_class = generator.GeneratorSettings

    read = staticmethod(formats.read_instance)
    read_solution = staticmethod(solution_format.read_solution)
    write_solution = staticmethod(solution_format.write_solution)
    generate = staticmethod(generator.generate)
    decode = staticmethod(genes.decode)
    encode = staticmethod(genes.encode)
    sheet = staticmethod(route_sheets.sheet)
    traits = staticmethod(genes.traits)
    check = staticmethod(checker.check)

    def size(self, instance: LrpInstance) -> int:
        return len(instance.ids)

    def draw(self, axes: Axes, instance: LrpInstance, solution: Solution) -> None:
        draw_routes(axes, instance.places, solution, sites=instance.sites, atlas=instance.atlas)


PROBLEM = Lrp()
