import math
import time
import tracemalloc
from dataclasses import replace
from itertools import count, pairwise

import numpy as np
import pytest

from problems import InputError
from problems.exact import ExactParameters
from problems.sv_pdptw import arrival_bounds
from problems.sv_pdptw.exact import dynamic_programme
from tests.problems.sv_pdptw.cases import DETOUR, OPEN, PROBLEM, generated, li_lim, read, sartori

pytestmark = pytest.mark.kernels

WEIGHTS = [(1, 1), (1, 0), (0, 1), (1, 2), (3, 1), (0.1, 7), (0, 0)]


def solve(instance, time_limit=math.inf, interrupted=lambda: False, **parameters):
    method = dynamic_programme.DynamicProgramme(instance, ExactParameters(**parameters))
    method.warm_up()
    proof = method.solve(time_limit, interrupted)
    if proof.genes is not None:
        assert PROBLEM.checked_solution(instance, proof.genes, proof.objectives).feasible
        assert proof.bound <= proof.objectives[0]
    return proof


def all_outcomes(matrix, loads, windows, capacity, service):
    """Travel and waiting of every feasible route, with no dominance and no bounds."""
    requests = len(loads)

    def onward(here, left, clock, load, travel, waiting):
        if not left:
            yield travel, waiting
        if any(windows[stop - 1][1] < clock for stop in left):
            return
        for stop in left:
            (earliest, latest), leg = windows[stop - 1], matrix[here][stop]
            change = loads[stop - 1] if stop <= requests else -loads[stop - requests - 1]
            if stop - requests not in left and clock + leg <= latest and load + change <= capacity:
                wait = max(earliest - clock - leg, 0)
                state = (clock + leg + wait + service, load + change, travel + leg, waiting + wait)
                yield from onward(stop, left - {stop}, *state)

    return set(onward(0, set(range(1, 2 * requests + 1)), 0, 0, 0, 0))


def random_instance(seed):
    """Travel times without symmetry or triangle inequality; many instances have no solution."""
    rng = np.random.default_rng(seed)
    requests = int(rng.integers(2, 5, endpoint=True))
    opening = np.sort(rng.integers(0, 45 * requests, (2, requests)), axis=0).ravel()
    closing = opening + rng.integers(5, rng.choice([60, 120, 200]), 2 * requests)
    return {
        "matrix": rng.integers(0, 40, (2 * requests + 1,) * 2).tolist(),
        "loads": rng.integers(0, 20, requests).tolist(),
        "windows": np.column_stack((opening, closing)).tolist(),
        "capacity": int(rng.integers(20, 40)),
        "service": int(rng.choice([0, 6])),
    }


@pytest.mark.parametrize("shortest_paths", [True, False])
@pytest.mark.slow
def test_it_equals_brute_force_for_any_weights(monkeypatch, shortest_paths):
    # A poor first route and frequent pauses test dominance and pruning the hardest.
    monkeypatch.setattr(dynamic_programme, "_FIRST_WIDTH", 1)
    monkeypatch.setattr(dynamic_programme, "_STEPS_PER_CHECK", 200)
    if not shortest_paths:
        monkeypatch.setattr(arrival_bounds, "_MAX_SHORTEST_PATHS", 0)
    endings = set()
    for seed in range(shortest_paths, 200, 2):
        data = random_instance(seed)
        outcomes = all_outcomes(**data)
        try:
            instance = read(sartori(**data))
        except InputError:
            assert not outcomes
            endings.add("refused")
            continue
        for travel_weight, waiting_weight in WEIGHTS:
            weights = {"travel_weight": travel_weight, "waiting_weight": waiting_weight}
            proof = solve(replace(instance, **weights))
            endings.add(proof.ending)
            assert proof.ending == ("optimal" if outcomes else "infeasible")
            if outcomes:
                best = min(travel_weight * t + waiting_weight * w for t, w in outcomes)
                assert (proof.objectives[0], proof.bound) == pytest.approx((best, best))
    assert endings == {"optimal", "infeasible", "refused"}


@pytest.mark.parametrize(("requests", "window"), [(5, 300), (6, 200), (35, 45)])
def test_it_equals_enumeration_on_the_plane_and_beyond_64_stops(requests, window):
    text = generated(2, requests=requests, window=window, scatter=1, service=3)
    file = read(text).file
    outcomes = all_outcomes(
        matrix=file.distances().tolist(),
        loads=file.demands[1 : requests + 1].tolist(),
        windows=np.column_stack((file.earliest, file.latest))[1:].tolist(),
        capacity=file.capacity,
        service=3,
    )
    assert len(outcomes) > 1
    for travel_weight, waiting_weight in WEIGHTS:
        proof = solve(read(text, travel_weight=travel_weight, waiting_weight=waiting_weight))
        best = min(travel_weight * t + waiting_weight * w for t, w in outcomes)
        assert (proof.ending, proof.objectives[0]) == ("optimal", pytest.approx(best))


def test_sets_of_stops_are_told_apart_even_if_all_hashes_collide(monkeypatch):
    instance = read(generated(requests=70, window=200), waiting_weight=0)
    expected, completion = solve(instance), dynamic_programme.completion_bounds(instance)
    monkeypatch.setattr(
        dynamic_programme,
        "completion_bounds",
        lambda _: completion._replace(codes=0 * completion.codes),
    )
    assert solve(instance).objectives == pytest.approx(expected.objectives)


def test_a_stop_that_only_a_detour_reaches_in_time():
    proof = solve(read(DETOUR))
    assert (proof.genes.tolist(), proof.objectives.tolist()) == ([1, 2, 3, 4], [11])


def test_three_requests_that_fit_only_in_twos_are_proven_infeasible():
    proof = solve(read(li_lim(*[(15, (1, 0), (0, 5), (2, 0), (10, 20))] * 3)))
    assert (proof.ending, proof.genes, proof.bound) == ("infeasible", None, None)


def test_a_stop_is_visited_at_the_last_moment():
    assert solve(read(li_lim((1, (3, 4), (5, 5), (3, 9), (10, 10))))).objectives == [10]
    assert solve(read(li_lim((1, (3, 4), OPEN, (3, 9), OPEN), depot=(990, 999)))).objectives == [10]


@pytest.mark.parametrize("requests", [10, 20, 30, 40, 50])
def test_the_papers_sizes_are_solved(requests):
    assert solve(read(generated(1, requests=requests))).ending == "optimal"


def test_costly_waiting_is_bounded_by_the_soonest_end():
    soonest, calls = solve(read(generated())).objectives[0], count()
    proof = solve(read(generated(), waiting_weight=2), interrupted=lambda: next(calls) > 200)
    assert proof.bound == pytest.approx(soonest)
    assert proof.objectives[0] < 1.01 * soonest


@pytest.fixture
def hard():
    return read(generated(requests=30, window=5000, spare_capacity=1))


def test_the_time_limit_leaves_a_route_that_is_not_called_optimal(hard):
    solve(hard, 0)
    started = time.monotonic()
    proof = solve(hard, 0.5)
    assert time.monotonic() - started < 1.5
    assert proof.ending == "time"
    assert 0 < proof.bound < proof.objectives[0]


def test_without_time_there_is_no_route(hard):
    proof = solve(hard, 0)
    assert (proof.ending, proof.genes) == ("time", None)


def test_the_memory_limit_is_kept(hard):
    solve(hard, 0)
    tracemalloc.start()
    try:
        proof = solve(hard, memory_limit=5)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert proof.ending == "memory"
    assert proof.genes is not None
    assert 1e6 < peak < 5e6


def test_a_later_interruption_gives_no_worse_route_or_bound():
    instance = read(generated(1, requests=12, window=700), waiting_weight=0)
    optimum, proofs = solve(instance).objectives[0], []
    for checks in (30, 55, 80):
        calls = count()
        proofs.append(solve(instance, interrupted=lambda c=calls, n=checks: next(c) > n))
        assert proofs[-1].ending == "interrupted"
        assert proofs[-1].bound <= optimum <= proofs[-1].objectives[0]
    for earlier, later in pairwise(proofs):
        assert earlier.bound <= later.bound
        assert later.objectives[0] <= earlier.objectives[0]
