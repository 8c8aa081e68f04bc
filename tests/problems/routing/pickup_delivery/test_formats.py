import csv
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from problems import InputError
from problems.parsing.decoding import read_text
from problems.routing.pickup_delivery import checks
from problems.routing.pickup_delivery.formats import format_li_lim, read_pickup_delivery
from problems.routing.pickup_delivery.infeasibility import refuse_late_requests
from problems.routing.pickup_delivery.solutions import read_routes

LI_LIM = """\
2 30 1
0 0 0 0 0 100 0 0 0
1 3 4 20 10 50 2 0 7
2 6 0 -15 0 90 1 3 0
3 0 8 15 0 80 1 0 2
7 3 0 -20 0 60 2 1 0
"""
SARTORI = """\
NAME: small
TYPE: PDPTW
SIZE: 5
ROUTE-TIME: 240
CAPACITY: 30
NODES
0 41.3 2.1 0 0 240 0 0 0
1 41.4 2.2 20 0 50 5 0 3
2 41.5 2.3 10 0 200 5 0 4
3 41.6 2.4 -20 0 200 5 1 0
4 41.7 2.5 -10 0 200 5 2 0
EDGES
0 40 3 4 5
6 0 7 8 9
10 11 0 12 13
14 15 16 0 17
18 19 20 21 0
EOF
"""
PATH = Path("case.txt")


def read(text):
    PATH.write_text(text, encoding="utf-8")
    return read_pickup_delivery(PATH)


def solution(*routes):
    return read_routes(PATH, "".join(f"Route 1 : {route}\n" for route in routes))


def test_li_lim_is_read_and_written_back():
    file = read(LI_LIM)
    assert (file.ids, file.pairs.tolist()) == (("0", "1", "2", "3", "7"), [[1, 4], [3, 2]])
    assert (file.vehicles, file.capacity, file.notes) == (2, 30, ())
    assert file.distances()[0].tolist() == [0, 5, 6, 8, 3]
    assert format_li_lim(file) == LI_LIM.replace(" ", "\t")


def test_sartori_buriol_has_its_own_times_and_no_fleet_limit():
    file = read(SARTORI)
    assert (file.vehicles, file.capacity, file.notes) == (None, 30, ())
    assert (checks.leg(file, 0, 1), checks.leg(file, 1, 0)) == (40, 6)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (LI_LIM.replace("2 30 1", "2 30 4"), "speed 4"),
        (LI_LIM.replace("100 0", "100 9"), "service time 9"),
        (SARTORI.replace("TIME: 240", "TIME: 99"), "ROUTE-TIME 99"),
        (SARTORI.replace("NODES", "BREAKS: 2\nNODES"), "BREAKS, on line 6"),
    ],
)
def test_what_is_not_honoured_is_noted(text, note):
    [found] = read(text).notes
    assert note in found


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (LI_LIM, "2 30 1", "100", "line 1: expected the vehicles, the capacity and the speed"),
        (LI_LIM, "2 30 1", "0 30 1", "line 1: the number of vehicles is 0"),
        (LI_LIM, "2 30 1", "2 19 1", 'line 3: demand 20 of .* "1" to "7" exceeds .* 19'),
        (LI_LIM, "0 0 0 0 0 100 0 0 0\n", "", "line 2: the first node is the depot"),
        (LI_LIM, "10 50", "50 10", "line 3: the window of node 1 opens at 50, after .* 10"),
        (LI_LIM, "50 2", "50 -2", "line 3: the service time of node 1 is -2"),
        (LI_LIM, "-20", "-19", "line 3: pickup 1 has demand 20, .* on line 6, has -19"),
        (LI_LIM, "7 3 0", "3 3 0", "line 6: id 3 is already used on line 5"),
        (LI_LIM, "7 3 0", "7.5 3 0", "line 6: 7.5 is not an id"),
        (LI_LIM, "2 0 7", "2 0 0", "line 3: node 1 has pickup id 0 and delivery id 0"),
        (LI_LIM, "2 0 7", "2 0 2", "line 3: node 1 names delivery 2, but .* has pickup id 3"),
        (LI_LIM, "7 3 0 -20 0 60 2 1 0\n", "", "line 3: .* delivery 7, which is not .* cut off"),
        (SARTORI, "PDPTW", "CVRP", "line 2: expected a pickup-and-delivery file"),
        (SARTORI, "CAPACITY: 30\n", "", "line 5: there is no CAPACITY"),
        (SARTORI, "NODES", "SIZE: 5\nNODES", "line 6: SIZE is given twice"),
        (SARTORI, "SIZE: 5", "SIZE: 7", "line 12: expected node 5 of SIZE 7, found 'EDGES'"),
        (SARTORI, "2 41.5", "9 41.5", "line 9: node 9 stands where node 2 belongs"),
        (SARTORI, "7 8 9", "7 8", "line 14: expected the 5 travel times from node 1"),
        (SARTORI, "7 8 9", "7 -8 9", "line 14: the travel time from node 1 to node 3 is -8"),
    ],
    ids=lambda value: value[:12],
)
def test_a_fault_is_named_with_its_place(text, old, new, message):
    with pytest.raises(InputError, match=message):
        read(text.replace(old, new))


@pytest.mark.parametrize("text", [LI_LIM, SARTORI], ids=["li lim", "sartori"])
def test_a_file_cut_anywhere_is_refused(text):
    for length in range(len(text.rstrip())):
        with pytest.raises(InputError):
            read(text[:length])


@given(
    st.sampled_from([LI_LIM, SARTORI]),
    st.integers(0, len(SARTORI)),
    st.integers(0, 4),
    st.text("0123456789-.e: \nx", max_size=4),
)
def test_any_damage_gives_a_sound_file_or_a_clear_error(text, place, lost, junk):
    place %= len(text)
    with suppress(InputError):
        file = read(text[:place] + junk + text[place + lost :])
        assert sorted(file.pairs.ravel()) == list(range(1, len(file.ids)))
        assert not file.demands[file.pairs].sum(axis=1).any()
        refuse_late_requests(PATH, file, returning=True)


def test_a_request_that_is_late_even_alone_is_named():
    file = read(LI_LIM.replace("0 60 2", "0 15 2"))
    with pytest.raises(InputError, match=r'from "1" to "7".* reaches "7" at 16 .* closes at 15'):
        refuse_late_requests(PATH, file, returning=False)


def test_the_way_back_counts_only_where_vehicles_return():
    file = read(LI_LIM.replace("0 100", "0 20"))
    refuse_late_requests(PATH, file, returning=False)
    with pytest.raises(InputError, match=r"reaches the depot again at 21 .* closes at 20"):
        refuse_late_requests(PATH, file, returning=True)


def test_a_request_is_not_refused_if_a_detour_is_in_time():
    refuse_late_requests(PATH, read(SARTORI.replace("0 50 5", "0 19 5")), returning=True)
    with pytest.raises(InputError, match='reaches "1" at 19'):
        refuse_late_requests(PATH, read(SARTORI.replace("0 50 5", "0 18 5")), returning=True)


def test_a_timetable_waits_for_windows_to_open():
    file = read(LI_LIM.replace("0 60 2", "0 15 2"))
    visits = checks.timetable(file, [1, 4])
    assert visits == [(1, 5, 5, 10, 12), (4, 4, 16, 16, 18)]
    assert checks.timetable(file, [1], first_leg=30) == [(1, 30, 30, 30, 32)]
    assert list(checks.late_visits(file, 3, visits)) == [
        'Route 3 reaches "7" at 16, after its window closes at 15.'
    ]


@pytest.mark.parametrize(
    ("routes", "faults"),
    [
        (["1 7 3 2"], []),
        (["7 1", "3 2"], ['Route 1 visits delivery "7" before its pickup "1".']),
        (["1", "3 2 7"], ['Pickup "1" is on route 1, but its delivery "7" is on route 2.']),
        (["1 3 2 7"], ['Route 1 carries 35 after "3", over the vehicle capacity 30.']),
    ],
)
def test_each_broken_rule_is_named(routes, faults):
    file, plan = read(LI_LIM), solution(*routes)
    assert [*checks.broken_requests(file, plan), *checks.overloads_on_board(file, plan)] == faults


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Solution\n", "there is no route"),
        ("Solution\nRoute 1 : 1 x\n", "line 2: expected a route"),
        ("Route 1 : 1 7\n3 2\n", "line 2: expected a route"),
    ],
)
def test_a_solution_that_cannot_be_parsed_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_routes(PATH, text)


def test_the_public_instances_and_their_solutions_are_read(public_data):
    folder = public_data / "pdptw"
    rows = list(csv.DictReader((folder / "best_known.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        file = read_pickup_delivery(folder / row["file"])
        refuse_late_requests(PATH, file, returning=True)
        plan = read_routes(PATH, read_text(folder / row["solution_file"]))
        stops = [stop.id for route in plan.routes for stop in route.stops]
        assert (sorted(stops), file.notes) == (sorted(file.nodes), ())
