"""The integer programme against brute force, and at its limits."""

import math
import time
from dataclasses import replace
from functools import cache
from itertools import combinations, count, pairwise, permutations

import numpy as np
import pytest

from problems import InputError
from problems.mcvrp.exact import mip
from problems.mcvrp.exact.mip import Mip, MipParameters
from problems.mcvrp.genes import PRODUCT_BITS, genes_of
from problems.mcvrp.kernel_tables import tables_of
from tests.problems.mcvrp.cases import CASES, PROBLEM, file_of, fits, generated, read


def solve(instance, time_limit=math.inf, interrupted=lambda: False, **parameters):
    method = Mip(instance, MipParameters(**parameters))
    method.warm_up()
    proof = method.solve(time_limit, interrupted)
    if proof.genes is not None:
        assert PROBLEM.checked_solution(instance, proof.genes, proof.objectives).feasible
        assert 0 <= proof.bound <= proof.objectives[0]
    return proof


def brute_force(instance):
    """The least distance over every partition of the supplies and every order of the stops."""
    distances = tables_of(instance).distances.tolist()

    @cache
    def shortest(places):
        ways = (pairwise([0, *order, 0]) for order in permutations(places))
        return min(sum(distances[a][b] for a, b in way) for way in ways)

    @cache
    def best(left, vehicles):
        if not left or not vehicles:
            return math.inf if left else 0
        first, *rest = left
        tours = ({first, *more} for size in range(len(left)) for more in combinations(rest, size))
        return min(
            shortest(frozenset(gene >> PRODUCT_BITS for gene in tour))
            + best(left - tour, vehicles - 1)
            for tour in tours
            if fits(instance, tour)
        )

    supplies = frozenset(genes_of(instance).tolist())
    return best(supplies, instance.vehicles or len(supplies))


def tiny(seed, unit):
    """Seven supplies. Odd seeds have distances that break the triangle inequality."""
    rng = np.random.default_rng(seed)
    supplies = np.zeros(18, int)
    supplies[rng.choice(18, 7, replace=False)] = rng.integers(5, 50, 7)
    upper = np.triu(rng.integers(0, 50, (7, 7)), 1)
    places = {"matrix": upper + upper.T} if seed % 2 else {"points": rng.uniform(0, 99, (7, 2))}
    text = file_of(supplies.reshape(6, 3).tolist(), **places, compartments=2 + seed // 2 % 2)
    instance = read(text, compartment_unit=unit)
    return replace(instance, vehicles=3) if seed % 3 else instance  # Even if that is too few.


@pytest.mark.parametrize("unit", [0, 20])
@pytest.mark.parametrize("seed", range(10))
def test_the_optimum_is_that_of_brute_force(seed, unit, monkeypatch):
    if seed >= 6:  # Leave the subtours to be found by restarts.
        monkeypatch.setattr(mip, "_CUTTING_ROUNDS", 0)
    instance = tiny(seed, unit)
    proof = solve(instance, warm_starts=int(seed % 5 == 4))
    if (optimum := brute_force(instance)) == math.inf:
        assert proof.ending == "infeasible"
    else:
        assert proof.ending == "optimal"
        assert proof.bound == proof.objectives[0] == pytest.approx(optimum)


def test_a_prohibitive_distance_does_not_hide_small_ones():
    text, options = CASES["no coordinates"]
    instance = read(text, **options)
    assert solve(instance, warm_starts=0).objectives[0] == brute_force(instance)


def test_infeasibility_is_proven_where_the_reader_cannot_see_it():
    proof = solve(read(file_of([[60], [60], [60]]), vehicles=2))
    assert (proof.ending, proof.genes, proof.bound) == ("infeasible", None, None)


def test_an_overload_within_the_solvers_tolerance_is_not_accepted(monkeypatch):
    monkeypatch.setattr(mip, "_CUTTING_ROUNDS", 0)
    points = [(0, 0), (0, 50), (0, 51), (1, 0)]
    instance = read(file_of([[50], [50.00000001], [1]], points))
    proof = solve(instance, warm_starts=0)
    assert proof.ending == "optimal"
    assert proof.objectives[0] > 200


@pytest.fixture(scope="module")
def hard():
    return read(generated(customers=16, products=9, compartments=4))


@pytest.mark.slow
def test_the_time_limit_leaves_a_solution_and_a_bound(hard, capfd):
    solve(hard, 0)
    began = time.monotonic()
    proof = solve(hard, 1, warm_starts=1)
    assert 1 <= time.monotonic() - began < 4
    assert proof.ending == "time"
    assert 0 < proof.bound < proof.objectives[0]
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("rounds", [0, 50])
def test_an_interruption_reaches_the_solver(hard, rounds, monkeypatch):
    monkeypatch.setattr(mip, "_CUTTING_ROUNDS", rounds)
    calls = count()
    proof = solve(hard, interrupted=lambda: next(calls) >= 4, warm_starts=1)
    assert proof.ending == "interrupted"
    assert proof.bound < proof.objectives[0]


def test_a_model_over_the_memory_limit_is_never_built(hard, monkeypatch):
    monkeypatch.delattr(mip, "MipModel")
    proof = solve(hard, memory_limit=1, warm_starts=1)
    assert (proof.ending, proof.bound) == ("memory", 0)


def test_growing_past_the_memory_limit_ends_the_search(hard):
    allocated, calls = [], count()

    def grow():
        if next(calls) == 4:
            allocated.append(np.ones(100 * 10**6, np.uint8))
        return False

    assert solve(hard, 60, grow, memory_limit=50, warm_starts=1).ending == "memory"


def test_too_large_an_instance_is_refused():
    with pytest.raises(InputError, match="too large for the algorithm exact: 200 customers"):
        Mip(read(generated(customers=200)), MipParameters())


def test_other_users_of_highs_keep_their_threads():
    import highspy

    theirs = highspy.Highs()
    theirs.silent()
    theirs.setOptionValue("threads", 2)
    theirs.addVar(0, 1)
    for _ in range(2):
        assert theirs.run() == highspy.HighsStatus.kOk
        assert solve(tiny(0, 0), warm_starts=0).ending == "optimal"
