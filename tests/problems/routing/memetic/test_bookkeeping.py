"""The state in `Population.memory`, after whole generations of search, against a recount."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from problems import problem_names
from problems.routing.memetic.search_state import NONE
from tests.problems.hdm_lrp.cases import one_way
from tests.problems.pdptw.cases import non_metric
from tests.problems.routing.memetic.harness import generated, read

pytestmark = pytest.mark.kernels

PARAMETERS = st.fixed_dictionaries(
    {
        "crossover": st.sampled_from([0, 0.5, 1]),
        "mutation": st.sampled_from([0, 0.5, 1]),
        "population": st.integers(2, 6),
        "effort": st.sampled_from([0.001, 0.2]),
        "temperature": st.sampled_from([0.001, 1, 100]),
        "removals": st.sampled_from([1, 10, 1000]),
        "string_length": st.sampled_from([1, 10, 1000]),
        "blink": st.sampled_from([0, 0.5]),
    }
)


def route_nodes(nodes, head):
    visits = [head]
    while (node := int(nodes["next"][visits[-1]])) != head:
        assert nodes["previous"][node] == visits[-1]
        visits.append(node)
    return visits


def assert_matches_a_recount(model, memory):
    nodes, routes, sites = (memory[f"work.{part}"] for part in ("nodes", "routes", "sites"))
    totals, stops, served = memory["work.totals"][0], len(model.stops), []
    for slot, route in enumerate(routes):
        head, *visits = route_nodes(nodes, stops + slot)
        places = nodes["place"][[head, *visits, head]] if visits else []
        length = sum(model.costs[leg] for leg in pairwise(places))
        assert (route["size"], route["load"]) == (len(visits), model.stops["load"][visits].sum())
        assert route["length"] == pytest.approx(length)
        assert (nodes["slot"][visits] == slot).all()
        served += visits
    unassigned = np.flatnonzero(nodes["slot"][:stops] == NONE)
    assert sorted([*served, *unassigned]) == list(range(stops))
    assert totals["unserved"] == model.stops["weight"][unassigned].sum()

    used = routes[routes["size"] > 0]
    fleets, facilities = (model.depots[name][used["depot"]] for name in ("fleet", "facility"))
    assert (sites["routes"] == np.bincount(facilities, minlength=len(sites))).all()
    assert (sites["load"] == np.bincount(facilities, used["load"], len(sites))).all()
    assert (sites["vehicles"] == np.bincount(fleets, minlength=len(sites))).all()
    assert (sites["vehicles"] <= model.depots["vehicles"]).all()
    assert totals["broken_routes"] == np.count_nonzero(used["excess"])
    assert totals["broken_depots"] == np.count_nonzero(sites["load"] > model.depots["capacity"])
    opening = model.depots["cost"][sites["routes"] > 0].sum()
    assert totals["cost"] == pytest.approx(used["cost"].sum() + opening, abs=1e-6)


def assert_sound(problem, instance, seed, parameters):
    kind = problem.algorithm("memetic")
    algorithm = kind(instance, kind.parameter_class(**parameters))
    population = algorithm.create(np.random.SeedSequence(seed))
    population.horizon = 10
    for _ in range(4):
        algorithm.evolve(population, 3)
        assert_matches_a_recount(algorithm.formulation.model, population.memory)
    for genes, objectives, violation in zip(*population.with_archive(), strict=True):
        assert problem.checked_solution(instance, genes, objectives).feasible == (violation == 0)


@pytest.mark.parametrize("name", problem_names())
@settings(max_examples=20)
@given(seed=st.integers(0, 999), size=st.integers(1, 30), parameters=PARAMETERS)
def test_generated_instances(name, seed, size, parameters):
    count = {"requests" if "pdptw" in name else "customers": size}
    tight = {"lrp": {"depot_room": 1.0, "capacity": 40}, "md-pdptw": {"vehicles": 1 + seed % 4}}
    assert_sound(*generated(name, seed, **count, **tight.get(name, {})), seed, parameters)


@settings(max_examples=20)
@given(seed=st.integers(0, 999), parameters=PARAMETERS)
def test_legs_that_are_one_way_and_not_metric(seed, parameters):
    assert_sound(*read("hdm-lrp", one_way(seed), {"unserved": "demand"}), seed, parameters)
    assert_sound(*read("pdptw", non_metric(8)), seed, parameters)
