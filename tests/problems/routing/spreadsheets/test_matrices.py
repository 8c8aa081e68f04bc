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
