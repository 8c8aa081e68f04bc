"""Reading Li & Lim's and Sartori & Buriol's formats."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from problems import InputError
from problems.routing.pickup_delivery import checks
from problems.routing.pickup_delivery.formats import format_li_lim
from problems.routing.pickup_delivery.infeasibility import refuse_late_requests
from tests.problems.routing.pickup_delivery.instances import LI_LIM, PATH, SARTORI, read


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
def test_ignored_data_gives_a_note(text, note):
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
def test_an_error_names_its_line(text, old, new, message):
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
def test_any_damage_gives_a_valid_file_or_a_clear_error(text, position, removed, junk):
    position %= len(text)
    with suppress(InputError):
        file = read(text[:position] + junk + text[position + removed :])
        assert sorted(file.pairs.ravel()) == list(range(1, len(file.ids)))
        assert not file.demands[file.pairs].sum(axis=1).any()
        refuse_late_requests(PATH, file, returning=True)
