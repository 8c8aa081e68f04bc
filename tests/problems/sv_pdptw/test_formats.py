import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from problems import InputError, Solution
from problems.exact import ExactParameters
from problems.parsing.decoding import read_text
from problems.routing.pickup_delivery.formats import read_pickup_delivery
from problems.routing.pickup_delivery.solutions import read_routes
from problems.sv_pdptw.infeasibility import refuse_conflicts
from problems.sv_pdptw.instance import SvPdptwInstance
from tests.problems.sv_pdptw.cases import DETOUR, OPEN, PROBLEM, generated, li_lim, read


def solve(instance, time_limit=math.inf):
    return PROBLEM.exact(instance, ExactParameters()).solve(time_limit)


def test_a_request_that_is_late_even_alone_is_refused():
    with pytest.raises(InputError, match=r'from "1" to "2".*"2" at 10 .*closes at 9'):
        read(li_lim((1, (3, 4), OPEN, (3, 9), (0, 9))))


def test_two_requests_whose_windows_exclude_each_other_are_refused():
    harmless = (1, (0, 0), OPEN, (0, 0), OPEN)
    with pytest.raises(InputError) as error:
        read(li_lim(harmless, *[(1, (x, 0), (0, 25), (x, 0), OPEN) for x in (10, -10)]))
    head, *orders, _ = str(error.value).splitlines()
    assert 'both the request from "3" to "4" and the request from "5" to "6"' in head
    assert len(orders) == 6
    assert '3, 4, 5, 6 it reaches "5" at 30 at the earliest' in orders[0]
    assert "closes at 25" in orders[0]


def test_two_requests_that_must_be_on_board_together_but_do_not_fit_are_refused():
    requests = [(load, (1, 0), (0, 5), (2, 0), (10, 20)) for load in (20, 11)]
    read(li_lim(*requests, capacity=31))
    with pytest.raises(InputError, match="loads 20 and 11 together exceed the capacity 30"):
        read(li_lim(*requests))


def test_more_work_than_the_windows_allow_is_refused():
    requests = [(1, (3, 4), (0, 45), (3, 4), (0, 45))] * 3
    read(li_lim(*requests, service=8))
    with pytest.raises(InputError, match=r"by 55 it must have served 6 stops.*60 of service"):
        read(li_lim(*requests, service=10))


def test_what_an_open_route_of_one_vehicle_ignores_is_noted():
    assert read(generated(service=50)).notes == ()
    fleet, closing = read(li_lim((1, (3, 4), OPEN, (3, 9), OPEN), vehicles=25, depot=(0, 3))).notes
    assert "allows 25 vehicles, but one is used" in fleet
    assert "closing time 3 is ignored" in closing
    assert "any number of vehicles" in read(DETOUR).notes[0]


def test_a_negative_weight_is_refused():
    with pytest.raises(InputError, match="waiting_weight is '-1', but it must be at least 0"):
        PROBLEM.option_class.parse({"waiting_weight": "-1"})


@settings(max_examples=50)
@given(
    seed=st.integers(0, 1000),
    requests=st.integers(1, 15),
    window=st.sampled_from([0, 1, 60, 300]),
    scatter=st.sampled_from([0, 0.25, 1]),
    service=st.sampled_from([0, 90]),
)
def test_a_generated_instance_is_feasible(seed, **chosen):
    instance = read(generated(seed, **chosen))
    assert instance.requests == chosen["requests"]
    assert (instance.file.latest - instance.file.earliest)[1:].max() <= chosen["window"] + 2
    assert solve(instance).ending == "optimal"


@settings(max_examples=200)
@given(
    text=st.sampled_from([generated(requests=3, window=80), DETOUR]),
    word=st.sampled_from(["", "0", "-1", "2", "0.5", "70", "1e12", "-1e12", "1e-320", "nan", "\n"]),
    data=st.data(),
)
def test_a_mutated_file_is_refused_or_can_be_solved_and_checked(text, word, data):
    words = text.replace("\t", " ").replace("\n", " \n ").split(" ")
    words[data.draw(st.integers(0, len(words) - 1))] = word
    try:
        instance = read(" ".join(words))
    except InputError:
        return
    proof = solve(instance)
    assert proof.ending == "infeasible" or (
        PROBLEM.checked_solution(instance, proof.genes, proof.objectives).feasible
    )


def test_the_public_files_need_a_fleet(public_data):
    paths = list((public_data / "pdptw").glob("*100/*.txt"))
    assert paths
    for path in paths:
        with pytest.raises(InputError, match="one vehicle cannot"):
            PROBLEM.read(path, PROBLEM.option_class())


def instance_of_route(file, route):
    """The instance that holds only one route's requests."""
    nodes = np.array([0, *sorted(file.nodes[stop.id] for stop in route.stops)])
    columns = ("points", "demands", "earliest", "latest", "service")
    part = replace(
        file,
        ids=tuple(file.ids[node] for node in nodes),
        pairs=np.searchsorted(nodes, file.pairs[np.isin(file.pairs[:, 0], nodes)]),
        atlas=replace(file.atlas, distances=file.distances()[np.ix_(nodes, nodes)]),
        **{column: getattr(file, column)[nodes] for column in columns},
    )
    return SvPdptwInstance(name="share", file=part, waiting_weight=0)


@pytest.mark.parametrize("name", ["lilim100/lc101", "lilim100/lr201", "sartori100/bar-n100-1"])
def test_each_published_route_is_feasible_and_no_better_than_the_optimum(public_data, name):
    path = public_data / "pdptw" / f"{name}.txt"
    [best_known] = (public_data / "pdptw" / "solutions").rglob(f"{path.stem}.*")
    file, fleet = read_pickup_delivery(path), read_routes(best_known, read_text(best_known))
    for route in fleet.routes:
        instance = instance_of_route(file, route)
        refuse_conflicts(path, instance)
        verdict = PROBLEM.check(instance, Solution(depots=fleet.depots, routes=[route]))
        proof = solve(instance)
        assert (verdict.feasible, proof.ending) == (True, "optimal")
        assert proof.objectives[0] <= verdict.objectives["cost"] + 1e-9
