"""Searches with distance matrices, separate travel times and geographic coordinates."""

from itertools import permutations

import numpy as np
import pytest

from islands import Archipelago, Placement, Search, evolve
from problems import InputError, Solution, get_problem, problem_names
from problems.routing.checks import direct_length
from problems.routing.travel import EARTH_RADIUS, Atlas
from tests.tables import labelled, one_way, options_of, read, rows_of

EARTH = Atlas(radius=EARTH_RADIUS["km"])


def solved(name, instance, **settings):
    archipelago = Archipelago.build(get_problem(name), instance, Search(islands=1, **settings))
    with Placement(workers=0).open(at_most=1) as workers:
        return archipelago.checked_solutions(evolve(archipelago, workers).final.elite)


@pytest.mark.kernels
@pytest.mark.parametrize("name", problem_names())
def test_every_algorithm_agrees_with_the_checker_or_says_why_it_refuses(name):
    problem, rows, options = get_problem(name), rows_of(name), options_of(name)
    instances = [read(name, rows, **options)]
    if name != "continuous-lrp":
        matrices = {"distances": one_way(name, 1, 1, 9), "times": one_way(name, 2, 2, 12)}
        instances.append(read(name, rows, **options | matrices | {"speed": None}))
        instances.append(read(name, rows, **options, distances=matrices["distances"]))
    for instance in instances:
        for algorithm, kind in problem.algorithms.items():
            if (name, algorithm) == ("mcvrp", "paper") and not instance.atlas.is_symmetric:
                for method in (kind, problem.exact):
                    with pytest.raises(InputError, match="cannot honour asymmetric distances"):
                        method(instance, method.parameter_class())
                continue
            search = kind(instance, kind.parameter_class())
            search.evolve(population := search.create(np.random.SeedSequence(0)), 30)
            rows_found = [part[-40:] for part in population.with_archive()]
            for genes, objectives, violation in zip(*rows_found, strict=True):
                solution = problem.checked_solution(instance, genes, objectives)
                assert solution.feasible == (violation == 0)
            assert algorithm == "paper" or rows_found[2].min() == 0


@pytest.mark.parametrize("seed", [0, 2, 3, 4])
@pytest.mark.slow
def test_a_search_with_a_time_matrix_finds_the_optimum_of_a_full_enumeration(seed):
    rng, names = np.random.default_rng(seed), ["home", *"aAbBcC"]
    rows = [
        ["id", "kind", "request", "earliest", "latest", "vehicles"],
        ["home", "depot", "", 0, "", 1],
    ]
    rows += [[n, "pickup" if n.islower() else "delivery", n.lower(), 9, 130] for n in names[1:]]
    matrices = {key: labelled(names, rng.integers(1, 50, (7, 7))) for key in ("distances", "times")}
    best = {}
    for name in ("pdptw", "md-pdptw"):
        instance, found = read(name, rows, **matrices), []
        for order in permutations(names[1:]):
            routes = [{"depot": "home", "stops": [{"id": stop} for stop in order]}]
            solution = Solution.model_validate({"depots": [{"id": "home"}], "routes": routes})
            if (verdict := get_problem(name).check(instance, solution)).feasible:
                found.append(
                    (verdict.objectives.get("tardiness", 0), verdict.objectives["distance"])
                )
        objectives = solved(name, instance, generations=60)[0].objectives
        best[name] = (objectives.get("tardiness", 0), objectives["distance"])
        assert best[name] == min(found)
    assert best["pdptw"] == best["md-pdptw"]


def test_a_timetable_follows_the_times_and_the_cost_the_distances():
    names = ["home", "a", "b"]
    rows = [["id", "kind", "request", "earliest"], ["home", "depot", "", "8:00"]]
    rows += [["a", "pickup", 1], ["b", "delivery", 1]]
    distances = labelled(names, [[0, 1, 9], [9, 0, 2], [4, 9, 0]])
    times = labelled(names, [[0, 10, 90], [90, 0, 20], [40, 90, 0]])
    [solution] = solved(
        "pdptw", read("pdptw", rows, distances=distances, times=times), generations=1
    )
    assert solution.objectives["distance"] == 7
    assert [stop.arrival for stop in solution.routes[0].stops] == [490, 510]
    assert getattr(solution.routes[0], "return") == 550


def test_a_free_depot_is_placed_across_the_date_line_and_costed_on_the_sphere():
    corners = [(179.9, -17.1), (179.9, -16.9), (-179.9, -17.1), (-179.9, -16.9)]
    rows = [["id", "lon", "lat", "demand"], *([n, *at, 1] for n, at in enumerate(corners))]
    options = {"vehicle_capacity": 1, "depot_cost": 1000, "distance_cost": 2, "unit": "miles"}
    [solution] = solved("continuous-lrp", read("continuous-lrp", rows, **options), generations=50)
    [depot] = solution.depots
    assert (abs(depot.longitude), depot.latitude) == pytest.approx((180, -17), abs=1e-3)
    miles = sum(direct_length(EARTH, depot.point, corner) for corner in corners) / 1.609344
    assert solution.objectives["cost"] == pytest.approx(1000 + 2 * 2 * miles, rel=1e-12)
