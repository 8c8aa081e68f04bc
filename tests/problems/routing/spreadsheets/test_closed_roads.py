"""A closed road is never driven, whatever it would save."""

from itertools import pairwise

import numpy as np
import pytest

from islands import Archipelago, Search, evolve
from problems import InputError, Solution, get_problem
from tests.tables import labelled, read

NAMES = ["D", "a", "b", "c", "d"]
CUSTOMERS = [["id", "kind", "demand"], ["D", "depot", ""], *([name, "", 1] for name in "abcd")]
REQUESTS = "id,kind,request\nD,depot,\na,pickup,A\nb,delivery,A\nc,pickup,B\nd,delivery,B\n"
PROBLEMS = {
    "mcvrp": (CUSTOMERS, {"vehicle_capacity": 9}),
    "lrp": (CUSTOMERS, {"vehicle_capacity": 9, "route_cost": 1e7}),
    "hdm-lrp": (CUSTOMERS, {"route_cost": 1e7}),
    "pdptw": (REQUESTS, {}),
    "md-pdptw": (REQUESTS, {}),
    "sv-pdptw": (REQUESTS, {}),
}


def roads(closed, mark):
    return labelled(
        NAMES,
        [
            [mark if {a, b} in map(set, closed) else 3 + n for n, b in enumerate(NAMES)]
            for a in NAMES
        ],
    )


def instance_with(problem, closed, mark=9999, kind="distances", **more):
    stops, options = PROBLEMS[problem]
    return read(problem, stops, **options | more | {kind: roads(closed, mark)})


def searched(problem, instance):
    archipelago = Archipelago.build(
        get_problem(problem), instance, Search(islands=1, generations=20)
    )
    return archipelago.checked_solutions(evolve(archipelago).final.elite)


@pytest.mark.parametrize("kind", ["distances", "times"])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_no_plan_drives_one_and_the_checker_rejects_it(problem, kind):
    closed = ["bc", "ad"] if problem == "sv-pdptw" else ["ac", "ad", "bc", "bd"]
    instance = instance_with(problem, closed, kind=kind)
    found = searched(problem, instance)
    assert all(solution.feasible for solution in found)
    assert sum(len(route.stops) for route in found[0].routes) == 4
    for route in (route for solution in found for route in solution.routes):
        assert not {"".join(sorted(leg)) for leg in pairwise(s.id for s in route.stops)} & set(
            closed
        )
    route = {"depot": "D", "stops": [{"id": name} for name in "abcd"]}
    verdict = get_problem(problem).check(instance, Solution(depots=[{"id": "D"}], routes=[route]))
    assert 'Route 1 drives from "b" to "c", but that road is closed.' in verdict.violations


@pytest.mark.parametrize("mark", ["closed", "X", "inf", 999, 99999, 1e6, 2**31 - 1, 1e30, 123456])
def test_ways_to_close_a_road(mark):
    assert np.count_nonzero(instance_with("mcvrp", ["ab"], mark).atlas.closed) == 2


def test_a_long_road_is_not_closed_unless_the_option_says_so():
    instance = instance_with("mcvrp", ["ab"], 5000)
    assert instance.atlas.closed is None
    assert "set the option closed_from to 5000" in instance.notes[0]
    assert instance_with("mcvrp", ["ab"], 5000, closed_from=5000).atlas.closed[1, 2]


def test_stops_that_are_cut_off_are_named_or_left_unserved():
    closed = ["Da", "Db", "ac", "ad", "bc", "bd"]
    with pytest.raises(InputError, match=r'(?s)row 3: closed roads .* to "a".*row 4: .* to "b"'):
        instance_with("mcvrp", closed)
    assert searched("hdm-lrp", instance_with("hdm-lrp", closed))[0].objectives["unserved"] == 2


def test_a_plan_that_needs_a_closed_road_is_infeasible():
    [found] = searched("mcvrp", instance_with("mcvrp", ["ac", "ad", "bc", "bd"], vehicles=1))
    assert not found.feasible
