"""Connects the modules of this folder and of `lrp` to the `Problem` interface."""

from types import MappingProxyType

from problems.hdm_lrp import checker, formats, generator, genes, goals
from problems.hdm_lrp.instance import MealsInstance
from problems.hdm_lrp.memetic import MealsMemetic
from problems.hdm_lrp.paper.algorithm import MealsAlgorithm
from problems.lrp.problem import LocationProblem
from problems.lrp.route_sheets import sheet
from problems.sheet import Sheet
from problems.solution import Solution


class HdmLrp(LocationProblem[MealsInstance]):
    name = "hdm-lrp"
    summary = "choose kitchens and meal routes, trading cost against the customers left unserved"
    objectives = ("cost", "unserved")
    algorithms = MappingProxyType({"memetic": MealsMemetic, "paper": MealsAlgorithm})
    option_class = formats.Options
    generator_class = generator.GeneratorSettings

    goal = staticmethod(goals.goal_of)
    read = staticmethod(formats.read_instance)
    generate = staticmethod(generator.generate)
    decode = staticmethod(genes.decode)
    check = staticmethod(checker.check)

    def sheet(self, instance: MealsInstance, solution: Solution) -> Sheet:
        return sheet(instance, solution, instance.unloading_times)


PROBLEM = HdmLrp()
