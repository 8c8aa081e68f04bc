"""Connects the modules of this folder to the `Problem` interface."""

from types import MappingProxyType

from problems.pdptw import checker, formats, generator, genes, goals
from problems.pdptw.fleet_problem import FleetProblem
from problems.pdptw.instance import PdptwInstance
from problems.pdptw.memetic import PdptwMemetic


class Pdptw(FleetProblem[PdptwInstance]):
    name = "pdptw"
    summary = "pick up and deliver within hard windows, with the fewest vehicles or least distance"
    objectives = ("vehicles", "distance")
    algorithms = MappingProxyType({"memetic": PdptwMemetic})
    option_class = formats.Options
    generator_class = generator.GeneratorSettings

    goal = staticmethod(goals.goal_of)
    read = staticmethod(formats.read_instance)
    generate = staticmethod(generator.generate)
    decode = staticmethod(genes.decode)
    encode = staticmethod(genes.encode)
    traits = staticmethod(genes.traits)
    check = staticmethod(checker.check)


PROBLEM = Pdptw()
