"""Connects the modules of this folder to the `Problem` interface."""

from __future__ import annotations

from types import MappingProxyType
from typing import TYPE_CHECKING, TypeVar

from problems.contract import Problem
from problems.lrp import checker, formats, generator, genes, route_sheets, solution_format
from problems.lrp.instance import LrpInstance
from problems.lrp.memetic import LrpMemetic
from problems.lrp.paper.algorithm import PaperAlgorithm
from problems.routing.maps import draw_routes
from problems.solution import Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes

InstanceT = TypeVar("InstanceT", bound=LrpInstance)


class LocationProblem(Problem[InstanceT]):
    """What `lrp` and `hdm-lrp` share: the row of genes, the solution files and the map."""

    read_solution = staticmethod(solution_format.read_solution)
    write_solution = staticmethod(solution_format.write_solution)
    encode = staticmethod(genes.encode)
    traits = staticmethod(genes.traits)

    def size(self, instance: InstanceT) -> int:
        return len(instance.ids)

    def draw(self, axes: Axes, instance: InstanceT, solution: Solution) -> None:
        draw_routes(axes, instance.places, solution, sites=instance.sites, atlas=instance.atlas)


class Lrp(LocationProblem[LrpInstance]):
    name = "lrp"
    summary = "choose among candidate depots, and route vehicles from them to every customer"
    objectives = ("cost",)
    algorithms = MappingProxyType({"memetic": LrpMemetic, "paper": PaperAlgorithm})
    option_class = formats.Options
    generator_class = generator.GeneratorSettings

    read = staticmethod(formats.read_instance)
    generate = staticmethod(generator.generate)
    decode = staticmethod(genes.decode)
    sheet = staticmethod(route_sheets.sheet)
    check = staticmethod(checker.check)


PROBLEM = Lrp()
