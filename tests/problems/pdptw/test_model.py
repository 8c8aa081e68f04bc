import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

from problems.pdptw.generator import GeneratorSettings, generate_with_routes
from problems.pdptw.problem import PROBLEM
from tests.problems.pdptw.cases import CASES, read
from tests.problems.pdptw.test_checker import DEPOTS, TEXT
from tests.support import example


def test_a_decoded_route_has_its_timetable():
    solution = PROBLEM.decode(read(TEXT, DEPOTS), np.array([1, 2, 3, 4, 0, 1, 0, 2], np.int32))
    assert [(depot.id, depot.point) for depot in solution.depots] == [("a", (0, 0)), ("b", (0, 20))]
    assert solution.routes[1].model_dump() == {
        "depot": "b",
        "distance": 24,
        "return": 28,
        "stops": [
            {"id": "3", "arrival": 12, "start": 12, "departure": 14, "load": 20},
            {"id": "4", "arrival": 18, "start": 18, "departure": 20, "load": 0},
        ],
    }


@pytest.mark.parametrize(
    ("ends", "missed", "objectives"), [([0, 2, 0, 0], "12", [1, 24]), ([0] * 4, "1234", [0, 0])]
)
def test_nodes_after_the_last_end_are_not_visited(ends, missed, objectives):
    instance = read(TEXT, DEPOTS)
    solution = PROBLEM.decode(instance, np.array([3, 4, 1, 2, *ends], np.int32))
    verdict = PROBLEM.check(instance, solution)
    assert verdict.violations == tuple(f'Customer "{name}" is not visited.' for name in missed)
    assert list(verdict.objectives.values()) == objectives
    axes = Figure().subplots()
    PROBLEM.draw(axes, instance, solution)
    assert axes.has_data()


def test_traits_ignore_the_order_of_routes_and_of_unserved_nodes():
    rows = [
        [1, 2, 3, 4, 5, 6, 0, 1, 0, 2, 0, 0],
        [3, 4, 1, 2, 6, 5, 0, 2, 0, 1, 0, 0],
        [1, 2, 3, 4, 5, 6, 0, 2, 0, 1, 0, 1],
    ]
    assert PROBLEM.traits(np.array(rows, np.int32)).tolist() == [
        [2, -1, 4, -2, 0, 0],
        [2, -1, 4, -2, 0, 0],
        [2, -2, 4, -1, 6, -1],
    ]


def test_the_measure_shows_both_objectives_or_the_distance_alone():
    objectives = np.array([[2, 50.25], [1, 60.5]])
    goal = PROBLEM.goal(read(TEXT))
    assert (goal.measure, goal.is_front) == ("vehicles_then_distance", False)
    assert goal.keys(objectives)[:, 0].tolist() == [250.25, 160.5]
    goal = PROBLEM.goal(read(TEXT, objective="distance"))
    assert (goal.measure, goal.keys(objectives).tolist()) == ("distance", [[50.25], [60.5]])


@pytest.mark.parametrize("case", CASES)
def test_the_measure_ranks_any_solutions_by_vehicles_and_then_distance(case):
    text, options = CASES[case]
    instance, rng = read(text, options.get("depots")), np.random.default_rng(0)
    pairs, depots = instance.file.pairs, len(instance.depots)
    fleet = min(len(pairs), sum(depot.vehicles for depot in instance.depots))
    found = []
    for _ in range(30):
        ends = np.zeros(pairs.shape, np.int32)
        ends[rng.integers(len(pairs), size=rng.integers(fleet)), 1] = rng.integers(depots) + 1
        ends[-1, 1] = rng.integers(depots) + 1
        row = np.concatenate((rng.permutation(pairs), ends), axis=None)
        found.append([*PROBLEM.check(instance, PROBLEM.decode(instance, row)).objectives.values()])
    goal = PROBLEM.goal(instance)
    assert max(distance for _, distance in found) < goal.vehicle_weight
    assert (np.diff(goal.keys(np.array(sorted(found)))[:, 0]) >= 0).all()


@given(
    st.integers(0, 1000),
    st.builds(
        GeneratorSettings,
        requests=st.integers(1, 20),
        vehicles=st.integers(1, 6),
        capacity=st.sampled_from([50, 200]),
        reach=st.sampled_from([0, 100]),
        window=st.sampled_from([0, 120, 10**6]),
        service=st.sampled_from([0, 10, 10**6]),
        route_requests=st.integers(1, 30),
    ),
)
def test_a_generated_instance_is_feasible_with_its_fleet(seed, settings):
    text, routes = generate_with_routes(seed, settings)
    instance = read(text)
    ends = [node == route[-1] for route in routes for node in route]
    solution = PROBLEM.decode(instance, np.concatenate((*routes, ends)))
    assert PROBLEM.check(instance, solution).violations == instance.notes == ()
    assert instance.depots[0].vehicles == settings.vehicles


def test_the_shipped_example_is_the_generators_default():
    assert example("pdptw").read_text() == PROBLEM.generate(0, GeneratorSettings())
