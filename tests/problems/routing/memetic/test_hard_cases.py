"""Instances on which a plain ruin and recreate stays far from the optimum."""

from itertools import pairwise

import numpy as np
import pytest

from problems import get_problem
from tests import tables
from tests.problems.routing.memetic.harness import solutions


def solved(problem, rows, generations, **options):
    return solutions(get_problem(problem), tables.read(problem, rows, **options), generations)


def towns(count, size):
    """Towns that lie far apart. The homes of each are on a line, one unit from each other."""
    cells = np.random.default_rng(count).permutation(400)[:count]
    corners = [(100 * (cell // 20), 100 * (cell % 20)) for cell in cells.tolist()]
    homes = [["customer", x + n, y, 1] for x, y in corners for n in range(size)]
    return [["kind", "x", "y", "demand"], *homes], [["depot", x, y, ""] for x, y in corners]


@pytest.mark.parametrize(("count", "size"), [(50, 2), (12, 15), (90, 15)])
def test_each_town_gets_a_movable_depot(count, size):
    homes, _ = towns(count, size)
    [found] = solved("continuous-lrp", homes, 150, depot_cost=10, vehicle_capacity=40)
    assert len(found.depots) == count
    assert found.objectives["cost"] == pytest.approx(count * (10 + 2 * (size - 1)))


@pytest.mark.parametrize(("problem", "cost"), [("lrp", "depot_cost"), ("hdm-lrp", "kitchen_cost")])
def test_each_town_gets_its_candidate_depot(problem, cost):
    homes, depots = towns(70, 2)
    found = solved(problem, homes + depots, 200, vehicle_capacity=20, **{cost: 10})
    fullest = max(found, key=lambda solution: solution.objectives["cost"])
    assert fullest.objectives["cost"] == pytest.approx(70 * 12)


@pytest.mark.slow
def test_one_long_route_without_windows_is_as_short_as_that_of_pdptw():
    rng, rows = np.random.default_rng(0), [["kind", "request", "x", "y"], ["depot", "", 50, 50]]
    rows += [[k, n, *rng.uniform(0, 100, 2)] for n in range(150) for k in ("pickup", "delivery")]
    [single], [fleet] = (solved(problem, rows, 300) for problem in ("sv-pdptw", "pdptw"))
    assert single.objectives["cost"] < 1.1 * fleet.objectives["distance"]


@pytest.mark.parametrize("requests", [2, 3, 5])
def test_requests_that_are_on_time_only_together(requests):
    """One tour has short legs. Any route that leaves a request out is back after closing time."""
    stops = [f"{kind}{n}" for kind in ("pickup", "delivery") for n in range(requests)]
    rows = [["id", "kind", "request", "latest"], ["yard", "depot", "", 20 * requests + 20]]
    rows += [[stop, stop[:-1], stop[-1], ""] for stop in stops]
    times = 500 * (1 - np.eye(len(stops) + 1))
    for leg in pairwise([*range(len(times)), 0]):
        times[leg] = 10
    [found] = solved("pdptw", rows, 40, times=tables.labelled(["yard", *stops], times.tolist()))
    assert found.objectives == {"vehicles": 1, "distance": 20 * requests + 10}


@pytest.mark.slow
def test_thousands_of_stops_without_windows_need_one_vehicle():
    rng, rows = np.random.default_rng(0), [["kind", "request", "x", "y"], ["depot", "", 50, 50]]
    rows += [[k, n, *rng.uniform(0, 100, 2)] for n in range(900) for k in ("pickup", "delivery")]
    [found] = solved("pdptw", rows, 20)
    assert found.objectives["vehicles"] == 1


@pytest.mark.slow
def test_long_routes_with_compartments_fit_a_tight_fleet():
    rng = np.random.default_rng(0)
    rows = [["kind", "x", "y", "demand a", "demand b", "demand c"], ["depot", 50, 50, "", "", ""]]
    rows += [["", *rng.uniform(0, 100, 2), 1, 1, 1] for _ in range(600)]
    [found] = solved("mcvrp", rows, 300, vehicle_capacity=950, vehicles=2, compartments=3)
    assert found.feasible
