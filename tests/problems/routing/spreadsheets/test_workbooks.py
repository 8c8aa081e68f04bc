"""A workbook is read as it is shown."""

import io

import pytest
from openpyxl import load_workbook

from tests.tables import as_xlsx, read

STOPS = [
    ["id", "kind", "x", "y", "demand"],
    ["D", "depot", 0, 0],
    ["a", None, 1, 1, 2],
    ["b", None, 2, 1, 3],
]


def glass(change, options=None, **sheets):
    book = load_workbook(io.BytesIO(as_xlsx(**sheets or {"Today": STOPS})))
    change(book)
    book.save(file := io.BytesIO())
    return read("mcvrp", file.getvalue(), "stops.xlsx", **{"vehicle_capacity": 9} | (options or {}))


def hiding(*names):
    def hide(book):
        for name in names:
            book[name].sheet_state = "hidden"

    return hide


def test_a_merged_cell_holds_for_all_its_rows():
    instance = glass(lambda book: book.active.merge_cells("E3:E4"))
    assert instance.quantities[1:, 0].tolist() == [2, 2]
    assert "merged cell holds for each of its rows, from row 3" in instance.notes[0]


def test_a_header_may_be_merged_over_two_rows():
    def merge(book):
        for column in "ABCDE":
            book.active.merge_cells(f"{column}1:{column}2")

    instance = glass(merge, Today=[STOPS[0], [], *STOPS[1:]])
    assert (instance.ids, instance.notes) == (("D", "a", "b"), ())


@pytest.mark.parametrize(
    ("option", "ids", "words"),
    [
        (None, "Dab", "planned like the others: row 3"),
        ("skip", "Db", "left out of the plan: row 3"),
    ],
)
def test_a_note_says_what_was_done_with_a_hidden_row(option, ids, words):
    def hide(book):
        book.active.row_dimensions[3].hidden = True

    instance = glass(hide, {"hidden_rows": option})
    assert instance.ids == tuple(ids)
    assert words in instance.notes[0]


def test_a_hidden_column_that_is_read_is_named():
    [note] = glass(lambda book: book.active.column_dimensions.group("E", hidden=True)).notes
    assert 'hidden, but they are read: "demand"' in note


@pytest.mark.parametrize("name", ["Old", "stops", "depots"])
def test_a_hidden_sheet_is_never_preferred(name):
    old = [STOPS[0], ["X", "depot", 5, 5], ["y", None, 1, 1, 2]]
    instance = glass(hiding(name), **{name: old, "Today": STOPS})
    assert instance.ids == ("D", "a", "b")
    assert f'not read: "{name}" (hidden)' in instance.notes[0]


def test_a_hidden_sheet_is_read_if_no_other_has_a_table_or_it_is_asked_for():
    assert "this sheet is hidden" in glass(hiding("Data"), Cover=[["Plan"]], Data=STOPS).notes[0]
    assert glass(hiding("Old"), {"sheet": "old"}, Today=STOPS, Old=STOPS[:3]).ids == ("D", "a")


def test_a_unit_that_a_cells_format_shows_is_read():
    def show_tonnes(book):
        book.active["E3"].number_format = '0.0 "t"'
        book.active["E4"].number_format = "0\\ \\k\\g"

    assert glass(show_tonnes, {"vehicle_capacity": "5000kg"}).quantities[1:, 0].tolist() == [
        2000,
        3,
    ]
