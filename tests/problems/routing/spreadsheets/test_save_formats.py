"""A file gives the same instance in any encoding, layout or number format."""

import re
from datetime import datetime, time, timedelta

import pytest

from experiments.datasets.best_known import fingerprint
from problems import InputError, problem_names
from problems.parsing.numbers import NUMBER
from tests.support import example
from tests.tables import as_csv, as_xlsx, options_of, read, rows_of


def changed(rows, change):
    return [[change(cell) for cell in row] for row in rows]


def with_commas(rows):
    return changed(rows, lambda c: c.replace(".", ",") if NUMBER.fullmatch(c) else c)


def typed(cell):
    if re.fullmatch(r"\d\d:\d\d", cell):
        return time.fromisoformat(cell)
    return float(cell) if NUMBER.fullmatch(cell) else cell or None


TITLE = [["Stops, week 12; by id"], [], ["Printed", "2026-03-01"]]
TABLE_FORMATS = {
    "byte-order mark": lambda rows: as_csv(rows).encode("utf-8-sig"),
    "Unicode text": lambda rows: as_csv(rows, "\t").replace("\n", "\r\n").encode("utf-16"),
    "unmarked UTF-16": lambda rows: as_csv(rows).encode("utf-16-le"),
    "old Mac line ends": lambda rows: as_csv(rows).replace("\n", "\r"),
    "semicolons": lambda rows: as_csv(with_commas(rows), ";"),
    "quoted decimal commas": lambda rows: as_csv(with_commas(rows)),
    "a line with the separator": lambda rows: "sep=;\n" + as_csv(rows, ";"),
    "capitals and units": lambda rows: [[f" {c.upper()} (x) " for c in rows[0]], *rows[1:]],
    "columns reversed": lambda rows: [row[::-1] for row in rows],
    "extra columns": lambda rows: [["", *rows[0], "Note"], *([0, *r, "a, b"] for r in rows[1:])],
    "title rows": lambda rows: [*TITLE, *rows],
    "blank rows": lambda rows: [each for row in rows for each in (row, [], [""] * len(row))],
    "trailing separators": lambda rows: [rows[0], *([*row, ""] for row in rows[1:])],
    "twelve hours": lambda rows: changed(rows, lambda c: re.sub(r"^0(\d:\d\d)$", r"\1 am", c)),
    "xlsx": lambda rows: as_xlsx(Sheet1=changed(rows, typed)),
    "xlsx of text": lambda rows: as_xlsx(Sheet1=with_commas(rows)),
    "xlsx with a title sheet": lambda rows: as_xlsx(
        About=TITLE, Data=[*TITLE, *([None, *row] for row in changed(rows, typed))]
    ),
}


@pytest.mark.parametrize("problem", problem_names())
@pytest.mark.slow
def test_a_table_is_read_alike_however_it_was_saved(problem):
    rows, options = rows_of(problem), options_of(problem)
    clean = read(problem, rows, **options)
    assert clean.notes == ()
    for variant, save in TABLE_FORMATS.items():
        for name in ("stops.csv", "stops.txt"):
            instance = read(problem, save(rows), name, **options)
            assert fingerprint(instance) == fingerprint(clean), variant


BENCHMARK_FORMATS = {
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "a title in a code page": lambda text: f"Données d'été\n\n{text}".encode("cp1252"),
    "semicolons": lambda text: "".join(
        re.sub(r"(?<=\d)\.(?=\d)", ",", re.sub(r"(?<=\d)[ \t]+(?=[-\d])", ";", line)) + ";;\n"
        for line in text.splitlines()
    ),
    "commas": lambda text: re.sub(r"(?<=\d)[ \t]+(?=[-\d])", ",", text),
    "blank lines and comments": lambda text: text.replace("\n", "\n\n# 1 2\n"),
    "lower case": str.lower,
}


@pytest.mark.parametrize("problem", [name for name in problem_names() if name != "hdm-lrp"])
def test_a_benchmark_file_is_read_alike_however_it_was_saved(problem):
    text = example(problem).read_text()
    clean = fingerprint(read(problem, text, "instance.dat"))
    for variant, save in BENCHMARK_FORMATS.items():
        assert fingerprint(read(problem, save(text), "instance.dat")) == clean, variant


def test_an_ambiguous_number_in_a_benchmark_file_is_refused():
    text = "1\n1\n5 6\n0 0\n1,250\n140\n10\n100\n8\n1\n"
    with pytest.raises(InputError, match="line 5: the mark in 1,250 may part thousands"):
        read("lrp", text, "instance.dat")
    assert read("lrp", text.replace("5 6", "5.5 6"), "instance.dat").vehicle_capacity == 1250


def customers(text, **options):
    return read("continuous-lrp", text, **{"vehicle_capacity": 10**7, "depot_cost": 1} | options)


@pytest.mark.parametrize(
    ("code_page", "names"),
    [
        ("cp1252", ["Müller", "Straße", "Café"]),
        ("cp1252", ["Ærøskøbing", "São João", "Niño"]),
        ("cp1250", ["Łódź", "Gdańsk", "Częstochowa"]),
        ("cp1250", ["Plzeň", "České Budějovice", "Třebíč"]),
        ("cp1254", ["Şişli", "Beyoğlu", "Kadıköy"]),  # noqa: RUF001
        ("cp850", ["Müller", "Köln", "Gärtnerei"]),
        ("mac_roman", ["Müller", "Köln", "Gärtnerei"]),
        ("cp1251", ["Москва", "Нижний Новгород", "Екатеринбург"]),
        ("cp932", ["東京駅まえ", "しながわ倉庫", "横浜みなとみらい"]),
    ],
)
def test_a_code_page_is_recognised_and_named(code_page, names):
    text = "id,x,y,demand\n" + "".join(f"{name},1,2,3\n" for name in names)
    instance = customers(text.encode(code_page))
    assert instance.ids == tuple(names)
    assert f"is read as {code_page}" in instance.notes[0]


def test_an_accent_is_the_same_in_one_character_or_two():
    assert customers("id,x,y,demand\nCafe\u0301,1,2,3\n").ids == ("Caf\u00e9",)


def test_degrees_under_x_and_y_give_a_note():
    [note] = customers("id,x,y,demand\na,7.61,51.96,3\nb,7.72,51.91,3\n", vehicle_capacity=5).notes
    assert "If they are degrees" in note


def test_the_option_encoding_sets_the_code_page():
    instance = customers(
        "id,x,y,demand\nČop,1,2,3\n".encode("cp1250"), encoding="windows-1250", vehicle_capacity=5
    )
    assert (instance.ids, instance.notes) == (("Čop",), ())


@pytest.mark.parametrize(
    ("separator", "cells", "options", "demands"),
    [
        (",", ["1.250", "2"], {}, [1.25, 2]),
        (",", ["1,250", "2.5"], {}, [1250, 2.5]),
        (";", ["1,250", "2"], {}, [1.25, 2]),
        (";", ["1.250", "2,5"], {}, [1250, 2.5]),
        (";", ["1.250", "2.5"], {}, [1.25, 2.5]),
        (";", ["1.250,5", "1 000"], {}, [1250.5, 1000]),
        (";", ["1.250", "1.000.000"], {}, [1250, 10**6]),
        (";", ["1.250", "2"], {"decimal": "comma"}, [1250, 2]),
        (",", ["1,250", "2"], {"decimal": "comma"}, [1.25, 2]),
        (";", ["1.250", "2"], {}, None),
        (",", ["1,250", "2"], {}, None),
        ("\t", ["1.250", "2"], {}, None),
    ],
)
def test_a_decimal_mark_is_inferred_from_the_other_numbers_or_refused(
    separator, cells, options, demands
):
    rows = [["id", "x", "y", "demand"], *([n, 1, 2, cell] for n, cell in enumerate(cells))]
    if demands:
        assert customers(as_csv(rows, separator), **options).demands.tolist() == demands
    else:
        with pytest.raises(InputError, match=r"row 2: demand is 1.250\. .* option decimal"):
            customers(as_csv(rows, separator), **options)


def test_numeric_cells_of_a_workbook_are_never_ambiguous():
    rows = [["id", "x", "y", "demand"], [7, 1, 2, 1.125], ["007", 1, 2, "2,5"]]
    instance = customers(as_xlsx(Sheet1=rows))
    assert (instance.ids, instance.demands.tolist()) == (("7", "007"), [1.125, 2.5])


@pytest.mark.parametrize(
    ("window", "minutes"),
    [
        (["8:30", "2 pm"], [510, 840]),
        (["12:15 AM", "26:00"], [15, 1560]),
        (["8h30", "09:00:30"], [510, 540.5]),
        ([time(8, 30), timedelta(hours=26)], [510, 1560]),
        ([datetime(2026, 3, 1, 22), datetime(2026, 3, 2, 1, 30)], [1320, 1530]),
    ],
)
def test_clock_times_are_minutes_after_the_first_midnight(window, minutes):
    rows = [
        ["id", "kind", "request", "x", "y", "earliest", "latest"],
        ["home", "depot", None, 0, 0],
        ["a", "Pick-up", 1, 30, 0, *window],
        ["b", "drop off", 1, 30, 0],
    ]
    file = read("pdptw", as_xlsx(Sheet1=rows), speed=60).file
    assert [file.earliest[1], file.latest[1]] == minutes
    assert file.timed.distances()[0, 1] == 30


def test_depots_may_have_their_own_table_or_sheet():
    header, *rows = rows_of("lrp")
    depots, stops, options = [header, *rows[:3]], [header, *rows[3:]], options_of("lrp")
    clean = fingerprint(read("lrp", rows_of("lrp"), **options))
    assert fingerprint(read("lrp", stops, depots=depots, **options)) == clean
    assert fingerprint(read("lrp", as_xlsx(Depots=depots, Stops=stops), **options)) == clean
