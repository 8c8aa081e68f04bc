"""However a plan is divided, the joined plan passes the checker and has the stated cost."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from problems import get_problem
from problems.routing.memetic.decomposition.division import (
    HISTORY,
    OverlappingDivision,
    PlanDivision,
)
from problems.routing.memetic.decomposition.groups import take_better_groups
from problems.routing.memetic.decomposition.layout import Layout
from problems.routing.memetic.decomposition.locations import relocated
from problems.routing.memetic.decomposition.part_tasks import Annealing
from problems.routing.memetic.decomposition.plan import Plan, ranking_key
from problems.routing.memetic.decomposition.search import anneal_part
from problems.routing.memetic.model import COST
from tests import tables
from tests.problems.routing.memetic.decomposition.instances import KINDS, SETTINGS, Case, table

pytestmark = pytest.mark.kernels

_WHOLE_ROUTES = 1000


def after_epoch(case, plan, kind, layout, islands, annealing):
    history = np.zeros(len(plan.tour), HISTORY)
    division = kind(plan, history, layout, islands, annealing, case.rng)
    results = [
        [anneal_part(case.formulation, SETTINGS, task) for task in tasks]
        for tasks in division.tasks
    ]
    return division.join(results)


@pytest.mark.parametrize("name", KINDS)
@settings(max_examples=6)
@given(seed=st.integers(0, 999))
def test_parts_cannot_break_a_limit_of_the_whole(name, seed):
    case = Case(*KINDS[name](seed), seed)
    plan, rng, orders = case.first_plan(), case.rng, set()
    for _ in range(8):
        layout = Layout(int(rng.integers(1, 7)), int(rng.choice([3, 8, _WHOLE_ROUTES])), 2)
        relocating = case.formulation.assigns_depots and rng.random() < 0.5
        annealing = Annealing(3e5, 20.0, 0.1, float(rng.integers(2)), bool(relocating))
        earlier = plan
        plan, gave = after_epoch(case, plan, PlanDivision, layout, rng.integers(1, 5), annealing)
        assert case.checked(plan).feasible
        if not case.formulation.assigns_depots:  # A depot may close without its parts knowing.
            saved = sum(each.savings[COST] for each in gave)
            assert saved == pytest.approx((earlier.objectives - plan.objectives)[COST], abs=1e-3)
        orders.add(plan.tour.tobytes())
    assert len(orders) > 2


@pytest.mark.parametrize("name", KINDS)
@settings(max_examples=3)
@given(seed=st.integers(0, 999))
def test_overlapping_parts_only_improve_the_plan(name, seed):
    case = Case(*KINDS[name](seed), seed)
    plan = case.first_plan()
    keys = [ranking_key(case.formulation, plan.objectives)]
    for parts in (3, 2, 1, 1):
        layout, annealing = Layout(parts, _WHOLE_ROUTES, 1), Annealing(1e6, 1.0, 0.02)
        plan, _ = after_epoch(case, plan, OverlappingDivision, layout, 5, annealing)
        assert case.checked(plan).feasible
        keys.append(ranking_key(case.formulation, plan.objectives))
    assert keys == sorted(keys, reverse=True)
    assert keys[-1] < keys[0]


def test_segments_of_one_long_route_are_improved_side_by_side():
    case = Case(*table("mcvrp", 0, 200, 1, vehicle_capacity=10_000))
    plan = start = replace(case.first_plan(), tour=case.rng.permutation(200))
    assert plan.sizes.tolist() == [200]
    plan, gave = after_epoch(
        case, plan, PlanDivision, Layout(4, 25, 1), 4, Annealing(2e6, 0.1, 0.01)
    )
    assert all(each.admitted and each.savings[COST] > 0 for each in gave)
    assert case.checked(plan).objectives["distance"] < start.objectives[COST] / 2


def test_an_attempt_to_save_a_vehicle_goes_on_in_the_next_epoch():
    case = Case(*KINDS["windows"](1))
    plan = first = case.first_plan()
    annealing = Annealing(2e6, 10.0, 10.0, 1.0, reducing_fleet=True, may_leave_jobs=True)
    complete = []
    for _ in range(20):
        earlier = plan
        plan, _ = after_epoch(case, plan, PlanDivision, Layout(1, _WHOLE_ROUTES, 1), 2, annealing)
        assert len(plan.sizes) <= len(earlier.sizes)
        complete += [plan] if plan.served == len(plan.tour) else []
    assert case.checked(complete[-1]).feasible
    assert len(plan.sizes) == len(complete[-1].sizes) - 1 < len(first.sizes) - 1


def two_towns():
    """Each town has four stops on a square. A vehicle holds two."""
    corners = [(x + town, y) for town in (-100, 100) for x in (0, 1) for y in (0, 10)]
    rows = [["kind", "x", "y", "demand"], ["depot", 0, 5, ""]]
    rows += [["customer", *corner, 1] for corner in corners]
    return Case(get_problem("mcvrp"), tables.read("mcvrp", rows, vehicle_capacity=2))


def test_partition_crossover_takes_each_town_from_the_better_plan():
    case = two_towns()
    good, bad = np.array([0, 2, 1, 3]), np.array([0, 1, 2, 3])
    west, east, both = (
        Plan(
            case.formulation,
            np.append(one, 4 + other),
            np.full(4, 2),
            np.zeros(4, int),
            np.empty((0, 2)),
        )
        for one, other in ((good, bad), (bad, good), (good, good))
    )
    child, [group] = take_better_groups(west, [east, east])
    assert child.objectives[COST] == pytest.approx(both.objectives[COST])
    assert group.savings[COST] == pytest.approx(18, abs=0.01)
    assert take_better_groups(both, [west, east]) == (both, [])


@pytest.mark.parametrize("name", ["full depots", "movable depots"])
def test_routes_from_poor_depots_get_better_ones(name):
    case = Case(*KINDS[name](0))
    plan = case.first_plan()
    if len(plan.sites):
        poor = replace(plan, sites=plan.sites[case.rng.permutation(len(plan.sites))])
    else:
        poor = replace(plan, depots=(plan.depots + 1) % 8)
    better = relocated(poor, case.rng)
    assert case.checked(better).feasible
    lost, still_lost = (each.objectives[COST] - plan.objectives[COST] for each in (poor, better))
    assert still_lost < lost / 2
