"""Connects the modules of this folder to the `Problem` interface."""

from __future__ import annotations

from dataclasses import replace
from types import MappingProxyType
from typing import TYPE_CHECKING

from problems.continuous_lrp import checker, formats, generator, genes
from problems.continuous_lrp.instance import ContinuousLrpInstance
from problems.continuous_lrp.memetic import ContinuousMemetic
from problems.continuous_lrp.paper.algorithm import PaperAlgorithm
from problems.continuous_lrp.projection import max_distortion
from problems.contract import Problem
from problems.routing.maps import draw_routes
from problems.routing.route_sheets import Waypoint, delivery_sheet
from problems.sheet import Sheet
from problems.solution import Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class ContinuousLrp(Problem[ContinuousLrpInstance]):
    name = "continuous-lrp"
    summary = "place depots anywhere among the customers, and route vehicles from them"
    objectives = ("cost",)
    algorithms = MappingProxyType({"memetic": ContinuousMemetic, "paper": PaperAlgorithm})
    option_class = formats.Options
    generator_class = generator.GeneratorSettings

    read = staticmethod(formats.read_instance)
    generate = staticmethod(generator.generate)
    decode = staticmethod(genes.decode)
    encode = staticmethod(genes.encode)
    traits = staticmethod(genes.traits)
    check = staticmethod(checker.check)

    def size(self, instance: ContinuousLrpInstance) -> int:
        return len(instance.ids)

    def search_error(self, instance: ContinuousLrpInstance) -> float:
        return 1.01 * max_distortion(instance.reach)

    def sheet(self, instance: ContinuousLrpInstance, solution: Solution) -> Sheet:
        rows = zip(instance.ids, instance.points.tolist(), instance.demands.tolist(), strict=True)
        customers = [Waypoint(name, node, *rest) for node, (name, *rest) in enumerate(rows)]
        depots = [Waypoint(depot.id, -1, depot.point) for depot in solution.depots if depot.point]
        sheet = delivery_sheet(
            instance.atlas, solution, customers, depots, instance.whole_hundredths
        )
        return replace(sheet, depots=())

    def draw(self, axes: Axes, instance: ContinuousLrpInstance, solution: Solution) -> None:
        points = dict(zip(instance.ids, instance.points.tolist(), strict=True))
        draw_routes(axes, points, solution, atlas=instance.atlas)


PROBLEM = ContinuousLrp()
