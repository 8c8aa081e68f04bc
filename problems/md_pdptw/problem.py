"""Connects the modules of this folder to the `Problem` interface."""

from types import MappingProxyType

from problems.goal import Goal
from problems.md_pdptw import checker, formats, generator, genes
from problems.md_pdptw.instance import MdPdptwInstance
from problems.md_pdptw.memetic import MdPdptwMemetic
from problems.md_pdptw.paper.algorithm import PaperAlgorithm
from problems.md_pdptw.reference_point import reference_point
from problems.pdptw.fleet_problem import FleetProblem


class MdPdptw(FleetProblem[MdPdptwInstance]):
    name = "md-pdptw"
    summary = "pick up and deliver from several depots, trading distance, tardiness and vehicles"
    objectives = ("distance", "tardiness", "vehicles")
    algorithms = MappingProxyType({"memetic": MdPdptwMemetic, "paper": PaperAlgorithm})
    option_class = formats.Options
    generator_class = generator.GeneratorSettings

    read = staticmethod(formats.read_instance)
    generate = staticmethod(generator.generate)
    decode = staticmethod(genes.decode)
    encode = staticmethod(genes.encode)
    traits = staticmethod(genes.traits)
    check = staticmethod(checker.check)

    def goal(self, instance: MdPdptwInstance) -> Goal:
        """The front, with the solution of least tardiness first."""
        return Goal.front(reference_point(instance), order=(1, 0, 2))


PROBLEM = MdPdptw()
