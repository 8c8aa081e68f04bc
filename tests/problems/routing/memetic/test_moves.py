"""The running totals against a full evaluation, and an undone move against the state before it."""

import numpy as np
import pytest

from problems.routing.memetic.model import DELAY
from problems.routing.memetic.search_state import NONE
from tests.problems.routing.memetic.oracle import evaluate, excess, visits_of
from tests.problems.routing.memetic.search_harness import (
    MODELS,
    SETTINGS,
    copy_of,
    make_move,
    searches,
    undo_move,
)

pytestmark = [pytest.mark.kernels, pytest.mark.parametrize(("name", "matrices"), MODELS)]

ACCEPT_ANY, REJECT_ALL = 1e200, -1e200
"""Temperatures that put the threshold of acceptance above or below every cost."""


def solution_state(search):
    """Every value that describes the solution, without the move's own lists and counters."""
    nodes, state = search.nodes.copy(), {"product_loads": search.product_loads.tolist()}
    for field in set(nodes.dtype.names) - {"slot", "place"}:
        nodes[field][nodes["slot"] == NONE] = 0  # An unassigned stop's links mean nothing.
    for name, records in (("nodes", nodes), ("routes", search.routes), ("sites", search.sites)):
        for field in set(records.dtype.names) - {"touched", "listed"}:
            state[f"{name}.{field}"] = records[field].tolist()
    totals = search.totals[0]
    state |= {field: totals[field] for field in totals.dtype.names}
    # A move starts by clearing the rounding errors of these two sums.
    state["excess"] *= totals["infeasible_routes"] > 0
    state["depot_excess"] *= totals["overloaded_depots"] > 0
    return state | {"unassigned": search.unassigned[: search.control["unassigned"][0]].tolist()}


def test_an_undone_move_leaves_the_state_as_it_was(name, matrices):
    undone = 0
    for model, original in searches(name, matrices):
        search, before = copy_of(original), solution_state(original)
        make_move(model, search, SETTINGS, REJECT_ALL)
        assert solution_state(search) == before
        make_move(model, search, SETTINGS, ACCEPT_ANY)
        if solution_state(search) != before:  # A move that fails has undone itself.
            undo_move(model, search)
            assert solution_state(search) == before
            undone += 1
    assert undone >= 10


def test_the_running_totals_agree_with_a_full_evaluation(name, matrices):
    for model, search in searches(name, matrices):
        visits = [visits_of(model, search, slot) for slot in range(len(search.routes))]
        routes = [evaluate(model, search, slot, own) for slot, own in enumerate(visits)]
        served = [stop for own in visits for stop in own]
        assert sorted(served) == list(np.flatnonzero(search.nodes["slot"][: len(model.stops)] >= 0))

        depots, count = search.routes["depot"], len(model.depots)
        fleets = np.bincount(depots, [bool(own) for own in visits], count)
        loads = np.bincount(depots, [route.load for route in routes], count)
        assert (search.sites["routes"] == fleets).all()
        assert (search.sites["load"] == loads).all()
        unit, capacities = model.scalars.load_unit, model.depots["capacity"]
        expected = {
            "routes": fleets.sum(),
            "served": len(served),
            "infeasible_routes": sum(route.excess > 0 for route in routes),
            "overloaded_depots": (loads > capacities).sum(),
            "cost": sum(route.cost for route in routes) + model.depots["cost"][fleets > 0].sum(),
            "length": sum(route.length for route in routes),
            "delay": sum(route.lateness for route in routes) * (model.scalars.primary == DELAY),
            "unserved": np.delete(model.stops["weight"], served).sum(),
            "excess": sum(route.excess for route in routes),
            "depot_excess": sum(map(excess, loads, capacities, [unit] * count)),
        }
        totals = {field: search.totals[field][0] for field in expected}
        assert totals == pytest.approx(expected, rel=1e-9, abs=1e-6)
