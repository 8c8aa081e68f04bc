from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from problems import InputError
from problems.routing.pickup_delivery.checks import depot_legs
from problems.routing.pickup_delivery.depots import FleetDepot, depot_distances, read_depots
from problems.routing.pickup_delivery.formats import read_pickup_delivery
from problems.routing.spreadsheets.options import TableOptions

PLANE = "4 9 1\n0 1 2 0 0 99 0 0 0\n1 3 4 5 0 99 0 0 2\n2 5 6 -5 0 99 0 1 0\n"
# The nodes lie on a meridian, and a hundredth of a degree takes 2 minutes northward.
CITY = """\
SIZE: 3
CAPACITY: 9
NODES
0 41.30 2.1 0 0 99 0 0 0
1 41.40 2.1 5 0 99 0 0 2
2 41.50 2.1 -5 0 99 0 1 0
EDGES
0 20 40
21 0 20
43 22 0
EOF
"""
TABLE = "id,x,y,vehicles\nNord,1.5,-2,8\nSüd,0,40,0\n"
DEPOTS = (FleetDepot("Nord", 1.5, -2, 8), FleetDepot("Süd", 0, 40, 0))


def file_of(text):
    Path("instance.txt").write_text(text)
    return read_pickup_delivery(Path("instance.txt"))


def read(content, instance=PLANE):
    Path("depots.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return read_depots(file_of(instance), TableOptions(depots="depots.csv"))


def test_without_a_table_the_files_depot_has_its_fleet_or_a_vehicle_per_request():
    assert read_depots(file_of(PLANE), TableOptions()) == ((FleetDepot("0", 1, 2, 4),), ())
    assert read_depots(file_of(CITY), TableOptions()) == ((FleetDepot("0", 41.3, 2.1, 1),), ())


@pytest.mark.parametrize(
    "content",
    [
        TABLE,
        TABLE.encode("utf-8-sig"),
        TABLE.encode("utf-16"),
        TABLE.encode("cp1252"),
        TABLE.replace("\n", "\r\n"),
        TABLE.replace(",", "\t"),
        TABLE.replace(",", " , "),
        TABLE.replace(",", ";"),
        TABLE.replace(",", ";").replace(".", ","),
        TABLE.replace("\n", ",,\n"),
        "\n;;;\n" + TABLE.replace(",", ";").replace("\n", "\n\n;;;\n"),
        'Vehicles,Y,"X",ID\n8.0,-2,1.5,"Nord"\n0,40,0,Süd',
    ],
)
def test_encodings_and_separators_make_no_difference(content):
    depots, notes = read(content)
    assert depots == DEPOTS
    assert len(notes) == (content == TABLE.encode("cp1252"))


def test_an_unknown_column_gives_a_note():
    assert read(TABLE.replace("vehicles", "vehicles,Opens")) == (
        DEPOTS,
        ('depots.csv: the column "Opens" is ignored.',),
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("id,x,y,vehicles\n", "", "there is no header"),
        ("vehicles", "vans", "row 1: the header has no column vehicles"),
        ("vehicles", "vehicles,X", "row 1: the header has more than one column x"),
        (TABLE[16:], "", "row 1: there is nothing under the header"),
        ("Süd", "Nord", 'row 3: id "Nord" is already used in row 2'),
        ("Süd", "Total", 'row 3: "Total" looks like a sum'),
        ("Süd", "", "row 3: id is empty"),
        (",40,0", ",40", "row 3: vehicles is empty"),
        ("1.5", "1,5", "row 2: a cell has no column name"),
        ("1.5", '"1,500"', "row 2: x is 1,500. That mark may part"),
        ("1.5", "nan", "row 2: x is 'nan'"),
        ("1.5", "1e99", "row 2: x is 1e99"),
        (",8", ",2.5", "row 2: vehicles is 2.5. Write a whole number"),
        (",8", ",-1", "row 2: vehicles is -1"),
        (",8", ",0", "depots.csv: no depot has a vehicle"),
        ("Nord", '"Nord', "row 2: this is not CSV"),
        pytest.param(",0\n", ",0\n" + "a,0,0,1\n" * 999, "row 1002: .* over 1,000", id="long"),
    ],
)
def test_an_error_names_its_row(old, new, message):
    with pytest.raises(InputError, match=message):
        read(TABLE.replace(old, new))


@given(
    st.sampled_from([PLANE, CITY]),
    st.integers(0, 50),
    st.integers(0, 4),
    st.text('019-.e,;"\t\n x', max_size=4),
)
def test_any_damage_gives_valid_depots_or_a_clear_error(instance, position, removed, junk):
    text = "id,x,y,vehicles\na,41.3,2.1,2\nb,41.45,2.15,3\n"
    with suppress(InputError):
        depots, _ = read(text[:position] + junk + text[position + removed :], instance)
        assert len({depot.id for depot in depots}) == len(depots)
        assert all(times.min() >= 0 for times in depot_distances(file_of(instance), depots))


def test_a_depot_on_a_node_of_a_matrix_has_its_times():
    [depot], notes = read("id,x,y,vehicles\na,41.40004,2.1,1", CITY)
    assert (depot_legs(file_of(CITY), depot, [2]), notes) == ((20, 22), ())


def test_the_times_of_a_depot_off_the_matrix_are_estimated_with_a_note():
    depots, [note] = read("id,x,y,vehicles\na,41.28,2.1,1", CITY)
    outward, homeward = depot_distances(file_of(CITY), depots)
    assert outward[0].tolist() == pytest.approx([4, 24, 44], abs=0.011)
    assert homeward[0].tolist() == pytest.approx([4, 25, 47], abs=0.011)
    assert depot_legs(file_of(CITY), depots[0], [1, 2]) == (outward[0, 1], homeward[0, 2])
    assert 'depot "a". They are estimated as those of the nearest node, "0", plus 4' in note


def test_a_depot_with_latitude_and_longitude_swapped_is_refused():
    with pytest.raises(InputError, match=r"row 2: .* too far outside .* x is the latitude"):
        read("id,x,y,vehicles\na,2.1,41.3,1", CITY)
