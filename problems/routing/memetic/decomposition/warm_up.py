"""Compiling or loading the kernels that an instance needs, without the time to build a plan."""

from dataclasses import replace

import numpy as np

from problems.routing.memetic.decomposition.capacitated_part import anneal_capacitated
from problems.routing.memetic.decomposition.construction import first_plan
from problems.routing.memetic.decomposition.general_part import anneal_general
from problems.routing.memetic.decomposition.groups import take_better_groups
from problems.routing.memetic.decomposition.part_tasks import Annealing, PartTask
from problems.routing.memetic.decomposition.parts import take_parts
from problems.routing.memetic.decomposition.plan import Plan
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.rules import REQUESTS, VEHICLE_TYPES


def warm_up(formulation: Formulation, settings: Settings) -> Plan:
    """Search a copy of the instance with two stops. Return a plan that serves nothing."""
    stops, rng = formulation.stops[:2].copy(), np.random.default_rng(0)
    if formulation.has(VEHICLE_TYPES):
        return _warm_up_general(formulation, settings, rng)
    if formulation.has(REQUESTS):
        stops = formulation.stops[[0, formulation.stops["partner"][0]]]
        stops["partner"] = 1, 0
    small = replace(formulation, stops=stops)
    plan = first_plan(small, settings, rng)
    [part] = take_parts(plan, np.zeros(2, int), np.zeros(1, int), rng)
    task = PartTask(part, Annealing(), 0, np.zeros(2))
    if formulation.is_capacitated and plan.served == 2:
        anneal_capacitated(small, settings, task)
    has_enough_vehicles = len(formulation.shifts) >= len(formulation.stops)
    is_plain = formulation.is_capacitated and has_enough_vehicles and len(formulation.depots) == 1
    if not is_plain or settings.removal_rule.address:
        anneal_general(small, settings, task)
    if plan.served == 2:
        take_better_groups(plan, [plan])
    return Plan.empty(formulation)


def _warm_up_general(
    formulation: Formulation, settings: Settings, rng: np.random.Generator
) -> Plan:
    """Its places are numbered by its stops, so one job of the whole instance makes the part."""
    plan, parts = Plan.empty(formulation), np.ones(len(formulation.stops), int)
    parts[[0, formulation.stops["partner"][0]]] = 0
    [part] = take_parts(plan, parts, np.zeros(1, int), rng)
    anneal_general(formulation, settings, PartTask(part, Annealing(), 0, np.zeros(len(part.stops))))
    take_better_groups(plan, [plan])
    return plan
