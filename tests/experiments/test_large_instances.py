"""The steps around the search take an instance that is too large for a distance matrix."""

from functools import cache

import numpy as np
import pytest
from matplotlib.figure import Figure

from experiments.inputs.reader import read_inputs
from experiments.reports.solve import solution_tables
from problems import InputError, Solution, get_problem
from problems.lrp.genes import gene_type
from problems.routing.limits import MAX_MATRIX_STOPS
from problems.routing.pickup_delivery import bounds
from tests.support import example

STOPS = MAX_MATRIX_STOPS + 2
SETTINGS = {
    "mcvrp": {"customers": STOPS, "products": 1},
    "lrp": {"customers": STOPS},
    "continuous-lrp": {"customers": STOPS},
    "pdptw": {"requests": STOPS // 2},
}


@cache
def large(name):
    return read_inputs(name, {"generate": SETTINGS[name]}).instances[0]


def plan(ids, length, depot="1"):
    routes = [
        {"depot": depot, "stops": [{"id": name} for name in ids[start : start + length]]}
        for start in range(0, len(ids), length)
    ]
    return Solution(depots=[{"id": depot, "x": 50, "y": 50}], routes=routes)


@pytest.mark.parametrize("name", SETTINGS)
@pytest.mark.slow
def test_no_step_builds_a_matrix(name, monkeypatch):
    def small_zeros(shape, *more, **keys):
        assert np.prod(shape) < 100 * STOPS
        return zeros(shape, *more, **keys)

    zeros = np.zeros
    monkeypatch.setattr(np, "zeros", small_zeros)  # Every table of distances starts as zeros.
    problem, instance = get_problem(name), large(name)
    if name == "pdptw":
        start = plan(instance.file.ids[1:], 10, depot="0")
    else:
        start = plan(instance.ids[-STOPS:], 10)
    problem.goal(instance)
    solution = problem.decode(instance, problem.encode(instance, start))
    assert problem.check(instance, solution).objectives
    assert sum(map(len, problem.sheet(instance, solution).routes)) == STOPS + 2 * len(start.routes)
    problem.draw(axes := Figure().subplots(), instance, solution)
    assert len(axes.get_children()) < 50


@pytest.mark.parametrize(
    ("name", "algorithm"),
    [("mcvrp", "paper"), ("mcvrp", "exact"), ("lrp", "paper"), ("continuous-lrp", "paper")],
)
def test_an_algorithm_that_needs_a_matrix_refuses(name, algorithm):
    problem = get_problem(name)
    kind = problem.exact if algorithm == "exact" else problem.algorithm(algorithm)
    with pytest.raises(InputError, match=f"10,002 stops, .* algorithm {algorithm} is 10,000"):
        kind(large(name), kind.parameter_class())


@pytest.mark.parametrize(("customers", "kind"), [(65_535, np.uint16), (65_536, np.uint32)])
def test_the_traits_of_lrp_hold_the_last_customer(customers, kind):
    assert gene_type(customers) is kind
    row = np.zeros((1, 2 * customers), kind)
    row[0, :customers], row[0, -1] = np.arange(customers), 1
    assert get_problem("lrp").traits(row).max() == customers


def test_the_bound_for_a_large_pdptw_is_above_the_longest_legs(monkeypatch):
    [instance] = read_inputs("pdptw", example("pdptw")).instances
    longest = bounds.longest_incoming_legs(instance.file, instance.depots)
    monkeypatch.setattr(bounds, "MAX_MATRIX_STOPS", 0)
    bound = bounds.longest_incoming_legs(instance.file, instance.depots)
    assert ((longest <= bound) & (bound <= 3 * longest)).all()


@pytest.mark.parametrize(
    ("length", "remark", "end"),
    [
        (2, "The first 250 of 1,500. All are in solution.json.", "499"),
        (1000, "The first 2 of 3. All are in solution.json.", "1999"),
        (3000, "", "1999 → 1,000 more, which are in solution.json"),
    ],
)
def test_a_report_says_which_routes_it_leaves_out(length, remark, end):
    tables = solution_tables([plan(list(map(str, range(3000))), length)])
    [routes] = (table for table in tables if table.title == "Routes")
    assert routes.remark == remark
    assert routes.rows[-1][-1].endswith(end)
