"""Connects the modules of this folder and of `lrp` to the `Problem` interface."""

from __future__ import annotations

from types import MappingProxyType
from typing import TYPE_CHECKING

from problems.contract import Problem
from problems.hdm_lrp import checker, formats, generator, genes, goals
from problems.hdm_lrp.instance import MealsInstance
from problems.hdm_lrp.memetic import MealsMemetic
from problems.hdm_lrp.paper.algorithm import MealsAlgorithm
from problems.lrp.genes import encode, traits
from problems.lrp.route_sheets import sheet
from problems.lrp.solution_format import read_solution, write_solution
from problems.routing.maps import draw_routes
from problems.sheet import Sheet
from problems.solution import Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class HdmLrp(Problem[MealsInstance]):
    name = "hdm-lrp"
    summary = "choose kitchens and meal routes, trading cost against the customers left unserved"
    objectives = ("cost", "unserved")
    algorithms = MappingProxyType({"memetic": MealsMemetic, "paper": MealsAlgorithm})
    option_class = formats.Options
    generator_class = generator.GeneratorSettings

    goal = staticmethod(goals.goal_of)
    read = staticmethod(formats.read_instance)
    read_solution = staticmethod(read_solution)
    write_solution = staticmethod(write_solution)
    generate = staticmethod(generator.generate)
    decode = staticmethod(genes.decode)
    encode = staticmethod(encode)
    traits = staticmethod(traits)
    check = staticmethod(checker.check)

    def size(self, instance: MealsInstance) -> int:
        return len(instance.ids)

    def sheet(self, instance: MealsInstance, solution: Solution) -> Sheet:
        return sheet(instance, solution, instance.unloading_times)

    def draw(self, axes: Axes, instance: MealsInstance, solution: Solution) -> None:
        draw_routes(axes, instance.places, solution, sites=instance.sites, atlas=instance.atlas)


PROBLEM = HdmLrp()
