"""Connects the modules of this folder to the `Problem` interface."""

from __future__ import annotations

from types import MappingProxyType
from typing import TYPE_CHECKING

from problems.contract import Problem
from problems.mcvrp import checker, formats, generator, genes, route_sheets, solution_format
from problems.mcvrp.exact.mip import Mip
from problems.mcvrp.instance import McvrpInstance
from problems.mcvrp.memetic import McvrpMemetic
from problems.mcvrp.paper.algorithm import PaperAlgorithm
from problems.routing.maps import draw_routes
from problems.solution import Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Mcvrp(Problem[McvrpInstance]):
    name = "mcvrp"
    summary = "collect several product types in vehicles with compartments of flexible size"
    objectives = ("distance",)
    algorithms = MappingProxyType({"memetic": McvrpMemetic, "paper": PaperAlgorithm})
    exact = Mip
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

    def size(self, instance: McvrpInstance) -> int:
        return int(instance.due.sum())

    def draw(self, axes: Axes, instance: McvrpInstance, solution: Solution) -> None:
        depot, *customers = zip(instance.ids, instance.points.tolist(), strict=True)
        draw_routes(axes, dict(customers), solution, sites=dict([depot]), atlas=instance.atlas)


PROBLEM = Mcvrp()
