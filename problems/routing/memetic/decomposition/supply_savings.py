"""Savings with compartments: each route collects one of a few fixed groups of products."""

import math
from dataclasses import replace

import numpy as np

from problems.population import Array
from problems.routing.memetic.decomposition.plan import Plan
from problems.routing.memetic.decomposition.savings import savings_plan
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.model import stops_at
from problems.routing.memetic.search_state import NONE


def supply_savings_plan(formulation: Formulation) -> Plan:
    """A group has a product for each compartment. The most frequent products go together."""
    products = formulation.stops["product"]
    ranks = np.argsort(-np.bincount(products), kind="stable").argsort()
    groups = ranks[products] // formulation.scalars.compartments
    pieces = [_routes_of(formulation, np.flatnonzero(groups == each)) for each in np.unique(groups)]
    tour, sizes = map(np.concatenate, zip(*pieces, strict=True))
    return Plan.within_fleet(formulation, tour, sizes, np.zeros_like(sizes), np.empty((0, 2)))


def _routes_of(formulation: Formulation, supplies: Array) -> tuple[Array, Array]:
    """The tour and the route sizes. Supplies that are too large to go together are left out."""
    stops, depots = formulation.stops[supplies], formulation.depots.copy()
    places, visits = np.unique(stops["place"], return_inverse=True)
    loads, capacity = np.bincount(visits, stops["load"]), depots["vehicle_capacity"]
    if formulation.scalars.stepped:  # Each compartment wastes less than one step.
        capacity[:] = np.floor(capacity) + 1 - len(np.unique(stops["product"]))
    shifts = np.full(min(len(formulation.shifts), len(places)), math.inf)
    whole = replace(formulation, stops=stops_at(places, load=loads), depots=depots, shifts=shifts)
    plan = savings_plan(whole, np.where(loads <= capacity, 0, NONE), np.empty((0, 2)))
    positions = plan.tour.argsort()[visits]
    order = positions.argsort(kind="stable")[: np.count_nonzero(positions < plan.served)]
    return supplies[order], np.bincount(plan.routes[positions[order]], minlength=len(plan.sizes))
