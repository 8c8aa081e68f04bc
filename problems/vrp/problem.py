"""Connects the modules of this folder to the `Problem` interface."""

import math
from types import MappingProxyType

import numpy as np

from problems.contract import Problem
from problems.goal import Goal
from problems.population import Array
from problems.solution import Solution
from problems.vrp import checker, generator, genes, maps, route_sheets
from problems.vrp.formats import plan_table, reader, sol
from problems.vrp.formats.vroom import answer
from problems.vrp.instance import VrpInstance
from problems.vrp.memetic import VrpMemetic, unserved_price
from problems.vrp.options import Options
from problems.vrp.ranking import weight_left_out


class Vrp(Problem[VrpInstance]):
    name = "vrp"
    summary = "route a mixed fleet under any mix of windows, loads, skills, breaks and reloads"
    objectives = ("cost",)
    algorithms = MappingProxyType({"memetic": VrpMemetic})
    option_class = Options
    generator_class = generator.GeneratorSettings

    read = staticmethod(reader.read_instance)
    read_solution = staticmethod(sol.read_sol)
    read_solution_table = staticmethod(plan_table.read_plan_table)
    write_solution = staticmethod(sol.write_sol)
    parse_json_solution = staticmethod(answer.parse_answer)
    other_solution_files = staticmethod(answer.vroom_files)
    generate = staticmethod(generator.generate)
    decode = staticmethod(genes.decode)
    encode = staticmethod(genes.encode)
    traits = staticmethod(genes.traits)
    check = staticmethod(checker.check)
    sheet = staticmethod(route_sheets.sheet)
    draw = staticmethod(maps.draw)

    def size(self, instance: VrpInstance) -> int:
        return len(instance.stops)

    def goal(self, instance: VrpInstance) -> Goal:
        return Goal("penalised_cost" if instance.allows_unserved else "cost", (0,))

    def row_objectives(self, instance: VrpInstance, solution: Solution) -> Array:
        return np.array([solution.objectives["cost"] + _penalty(instance, solution)])

    def search_error(self, instance: VrpInstance) -> float:
        """The search does not round costs. Where they are small, that may change them wholly."""
        return float(instance.rounds_costs)

    def checked_solution(self, instance: VrpInstance, genes: Array, objectives: Array) -> Solution:
        """A row's cost includes the price of the stops left out, which the solution's does not."""
        solution = self.decode(instance, genes)
        verdict = self.check(instance, solution)
        true = verdict.objectives["cost"] + _penalty(instance, solution)
        error = 1e-5 + _rounding_error(instance, solution)
        if verdict.feasible and not math.isclose(objectives[0], true, rel_tol=1e-7, abs_tol=error):
            raise AssertionError(f"The search and the checker disagree: {objectives[0]}, {true}.")
        found = {"feasible": verdict.feasible, "objectives": verdict.objectives}
        causes = {} if verdict.feasible else {"violations": list(verdict.violations)}
        return solution.model_copy(update=found | causes)


def _rounding_error(instance: VrpInstance, solution: Solution) -> float:
    """VROOM rounds each route's cost, and the time of each leg."""
    second = max(kind.driving_cost * (1 + len(kind.breaks)) for kind in instance.fleet)
    legs = (len(route.stops) + 2 for route in solution.routes)
    return instance.rounds_costs * math.fsum(2 + second * count for count in legs)


def _penalty(instance: VrpInstance, solution: Solution) -> float:
    weight = weight_left_out(instance, solution) if instance.allows_unserved else 0
    return weight and weight * unserved_price(instance)


PROBLEM = Vrp()
