from pathlib import Path

import numpy as np
import pytest

from problems import InputError
from tests.tables import as_csv, as_xlsx, labelled, read

STOPS = [["id", "kind", "demand"], ["1", "depot", ""], ["2", "", 1], ["3", "", 1]]
MATRIX = [[0, 1.5, 2], [3, 0, 4], [5, 6.25, 0]]
SQUARE = labelled("123", MATRIX)
TRIPS = [[a, b, 9, MATRIX[a - 1][b - 1]] for a in (3, 1, 2) for b in (1, 2, 3) if a != b]


def atlas_of(stops=STOPS, **options):
    return read("mcvrp", stops, vehicle_capacity=5, **options).atlas


@pytest.mark.parametrize(
    "matrix",
    [
        SQUARE,
        MATRIX,
        [["Kilometres"], [], ["from/to", *SQUARE[0][1:]], *SQUARE[1:]],
        [
            ["", "3", "x", "1", "2"],
            [2, 4, 7, 3, ""],
            ["x", 7, 7, 7, 7],
            [1, 2, 7, "-", 1.5],
            [3, 9999, 7, 5, 6.25],
        ],
        as_csv(SQUARE, ";").replace(".", ",").encode("utf-16"),
        [["From", "To", "Minutes", "Distance (km)"], *TRIPS],
        as_xlsx(Sheet1=[["Roads"], *([None, *row] for row in SQUARE)]),
    ],
    ids=range(7),
)
def test_every_layout_of_a_matrix_is_read(matrix):
    atlas = atlas_of(distances=matrix)
    assert (atlas.distances.tolist(), atlas.located) == (MATRIX, False)


def test_a_matrix_may_be_an_array_or_a_sheet():
    np.save("roads.npy", MATRIX)
    assert atlas_of(times=Path("roads.npy")).distances.tolist() == MATRIX
    assert atlas_of(as_xlsx(stops=STOPS, Distances=SQUARE)).distances.tolist() == MATRIX


def test_a_matrix_without_ids_follows_the_tables_order():
    stops = [STOPS[0], STOPS[2], STOPS[1], STOPS[3]]
    assert atlas_of(stops, distances=MATRIX).distances[0].tolist() == [0, 3, 4]


def test_an_ambiguous_decimal_mark_is_found_below_rows_of_whole_numbers():
    stops = [STOPS[0], STOPS[1], *([name, "", 1] for name in range(2, 61))]
    matrix = as_csv([[7] * 60] * 59 + [["1.200"] * 60], ";")
    with pytest.raises(InputError, match="row 60: a mark may part thousands"):
        atlas_of(stops, distances=matrix)


def test_rows_without_ids_are_numbered():
    instance = read("mcvrp", [row[1:] for row in STOPS], vehicle_capacity=5, distances=MATRIX)
    assert (instance.ids, instance.atlas.distances.tolist()) == (("1", "1", "2"), MATRIX)


def test_stops_at_one_address_share_a_row():
    stops = [[*STOPS[0], "matrix_id"], *([*row, ""] for row in STOPS[1:]), ["4", "", 1, "2"]]
    assert atlas_of(stops, distances=SQUARE).distances[3].tolist() == [3, 0, 4, 0]


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (SQUARE[:3], 'there is no row for "3"'),
        ([row[:3] for row in SQUARE], 'row 1: there is no column for "3"'),
        ([*SQUARE, SQUARE[1]], 'row 5: "1" is also in row 2'),
        (labelled("123", [[0, -1, 2], [3, 0, ""], [5, "nan", 0]]), "(?s)row 2: .*row 3: .*row 4: "),
        ([*MATRIX, [1, 2, 3]], "row 4: there is more here than 3 places need"),
        (labelled("abc", MATRIX), "there is no matrix of the 3 places"),
        ([["from", "to", "time", "distance"], *TRIPS[1:]], 'missing: 1, such as from "3" to "1"'),
        (";1;2;3\n1;0;1.200;2\n2;3;0;4\n3;5;6;0\n", "row 2: a mark may part thousands"),
    ],
    ids=range(8),
)
def test_an_error_in_a_matrix_is_named(matrix, message):
    with pytest.raises(InputError, match=message):
        atlas_of(distances=matrix)


WHOLE = [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
"""Its numbers are also the ids."""


@pytest.mark.parametrize(
    "text",
    [
        ",1,2,3\n1,0\n2,1,0\n3,2,3,0",
        ",1,2,3\n1,,1,2\n2,,,3\n3",
        ",1,2,3\n1,0,1,2\n2,0,0,3\n3,0,0,0",
        "0\n1,0\n2,3,0",
        "1\n2,3",
        "0,1,2\n,0,3\n,,0",
        "1,2,3\n0,1,2\n1,0,3\n2,3,0",
        "1,2,3\n1,0,1,2\n2,1,0,3\n3,2,3,0",
        "3,0,2,3\n1,2,0,1\n2,3,1,0",
        "1,0\n2,1,0\n3,2,3,0",
        ",001,2.0,03\n001,0,1,2\n2.0,1,0,3\n03,2,3,0",
        "metres,1,2,3\n1,0,1000,2 km\n2,1000,0,3000\n3,2000,3000,0",
        "Origin,Destination,distance_m\n1,2,1000\n3.0,1,2000\n2,3.0,3000",
    ],
)
def test_triangles_one_side_of_ids_other_spellings_and_units(text):
    assert atlas_of(distances=text).distances.tolist() == WHOLE


def test_a_spelling_that_fits_two_ids_is_not_matched():
    stops = [STOPS[0], STOPS[1], ["07", "", 1], ["007", "", 1]]
    with pytest.raises(InputError, match=r'no column for "07", "007"|no matrix'):
        atlas_of(stops, distances=labelled(["1", "7", "7.0"], MATRIX))


def test_miles_stay_miles_unless_the_option_says_otherwise():
    trips = [["from", "to", "x", "miles"], *TRIPS]
    assert atlas_of(distances=trips).distances[0, 2] == 2
    assert atlas_of(distances=trips, unit="km").distances[0, 2] == pytest.approx(3.218688)


@pytest.mark.parametrize(
    ("title", "minutes"),
    [
        ("Drive times per day", 2),
        ("Plan D", 2),
        ("Drive times in hours", 120),
        ("time_h", 120),
        ("Monday (h)", 120),
    ],
)
def test_a_word_in_a_title_is_a_unit_only_if_it_is_marked_as_one(title, minutes):
    assert atlas_of(times=[[title], *SQUARE]).times[0, 2] == minutes


@pytest.mark.parametrize("matrix", [[["km"], *SQUARE], [*SQUARE, ["All times in seconds"]]])
def test_a_unit_that_cannot_be_used_is_refused(matrix):
    with pytest.raises(InputError, match=r"cannot be in km|names a unit"):
        atlas_of(times=matrix)


def test_other_columns_of_a_list_of_trips_are_named():
    trips = [["from", "to", "status", "distance"], *TRIPS]
    assert '"status"' in read("mcvrp", STOPS, vehicle_capacity=5, distances=trips).notes[0]
