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
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.rules import SPLIT_SUPPLIES


def first_plan(formulation: Formulation, settings: Settings, rng: np.random.Generator) -> Plan:
    """Use savings where there are no requests. Insert the remaining jobs part by part."""
    plan = Plan.empty(formulation)
    if not formulation.scalars.rules:
        plan = savings_plan(formulation, *first_locations(formulation, rng))
    elif formulation.has(SPLIT_SUPPLIES):
        plan = supply_savings_plan(formulation)
    earlier = -1
    while earlier < plan.served < len(plan.tour) and (len(plan.missing) or earlier < 0):
        earlier, plan = plan.served, _insert_unassigned(plan, settings, rng, plan.served)
    return plan


def with_details(plan: Plan, settings: Settings, rng: np.random.Generator) -> Plan:
    """With VEHICLE_TYPES, evaluate the routes of a plan that comes from outside."""
    return _insert_unassigned(plan, settings, rng, 0) if plan.details.size else plan


def _insert_unassigned(
    plan: Plan, settings: Settings, rng: np.random.Generator, first: int
) -> Plan:
    """Do so in the parts that hold the tour from this position on."""
    parts = assign_parts(plan, math.ceil(len(plan.tour) / LARGEST_PART), LONGEST_ROUTE, rng)
    solved = []
    for part in take_parts(plan, parts, np.unique(parts[first:]), rng):
        task = PartTask(part, Annealing(), int(rng.integers(2**63)), np.zeros(len(part.stops)))
        solved.append((part, anneal_general(plan.formulation, settings, task).row))
    return join_parts(plan, solved)
