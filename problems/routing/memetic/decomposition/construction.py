"""The first plan of a large instance."""

import math

import numpy as np

from problems.routing.memetic.decomposition.general_part import anneal_general
from problems.routing.memetic.decomposition.layout import LARGEST_PART, LONGEST_ROUTE
from problems.routing.memetic.decomposition.locations import first_locations
from problems.routing.memetic.decomposition.part_tasks import Annealing, PartTask
from problems.routing.memetic.decomposition.parts import join_parts, take_parts
from problems.routing.memetic.decomposition.plan import Plan
from problems.routing.memetic.decomposition.savings import savings_plan
from problems.routing.memetic.decomposition.segments import assign_parts
from problems.routing.memetic.decomposition.supply_savings import supply_savings_plan
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.model import COMPARTMENTS, LOADS
from problems.routing.memetic.parameters import Settings


def first_plan(formulation: Formulation, settings: Settings, rng: np.random.Generator) -> Plan:
    """Use savings where there are no requests. Insert the remaining jobs part by part."""
    plan = Plan.empty(formulation)
    if formulation.scalars.rules == LOADS:
        plan = savings_plan(formulation, *first_locations(formulation, rng))
    elif formulation.scalars.rules == COMPARTMENTS:
        plan = supply_savings_plan(formulation)
    while plan.served < len(plan.tour):
        earlier, plan = plan, _insert_unassigned(plan, settings, rng)
        if plan.served == earlier.served:
            break
    return plan


def _insert_unassigned(plan: Plan, settings: Settings, rng: np.random.Generator) -> Plan:
    parts = assign_parts(plan, math.ceil(len(plan.tour) / LARGEST_PART), LONGEST_ROUTE, rng)
    solved = []
    for part in take_parts(plan, parts, np.unique(parts[plan.served :]), rng):
        task = PartTask(part, Annealing(), int(rng.integers(2**63)), np.zeros(len(part.stops)))
        solved.append((part, anneal_general(plan.formulation, settings, task).row))
    return join_parts(plan, solved)
