import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from problems import InputError, Solution, get_problem, problem_names
from tests.problems.lrp.damage import damaged
from tests.support import example
from tests.tables import as_csv, as_xlsx, one_way, options_of, read, rows_of

TABLE_WITH_ERRORS = """\
Monday's requests

id,kind,request,latitude,longitude,demand,earliest,latest
home,depot,,52.2,0.1,,08:00,
a,pickup,1,52.2,0.1,3,08:00,09:00
a,delivery,1,52.2,0.1,,08:00,09:00
b,pickup,2,,0.1,3,08:00,09:00
c,delivery,2,52.2,NaN,,08:00,09:00
d,pickup,3,52.2,0.1,-3,08:00,09:00
e,delivery,3,152.2,0.1,,08:00,09:00
f,pickup,4,52.2,0.1,3,10:00,09:00
g,delivery,5,52.2,0.1,,8,09:00
h,pickup,6,52.2,0.1,31,,
i,delivery,6,52.2,0.1,2,soon,
"""


def test_all_errors_are_reported_at_once_each_with_its_row():
    with pytest.raises(InputError) as refusal:
        read("pdptw", TABLE_WITH_ERRORS, vehicle_capacity=30, speed=30)
    found = [re.match(r"stops.csv, row (\d+): (.*?)\. ", f.message) for f in refusal.value.faults]
    assert [(int(match[1]), match[2]) for match in found] == [
        (6, 'id "a" is already used in row 5'),
        (7, "latitude is empty"),
        (8, "longitude is 'NaN'"),
        (9, "demand is -3"),
        (10, "latitude is 152.2"),
        (11, "the window opens at 10:00, after it closes at 09:00"),
        (11, 'the request "4" has a pickup, but no delivery'),
        (12, "earliest is 8"),
        (12, 'the request "5" has a delivery, but no pickup'),
        (13, "demand is 31"),
        (14, "earliest is 'soon'"),
        (14, "demand is 2"),
    ]


def test_many_errors_of_one_kind_are_listed_by_their_rows():
    rows = [["id", "x", "y", "demand"], *([n, 1, 2, 1 if n == 30 else "?"] for n in range(2, 100))]
    with pytest.raises(InputError, match="rows 22 to 29, 31 to 99: likewise") as refusal:
        read("continuous-lrp", rows, vehicle_capacity=1, depot_cost=1)
    assert len(refusal.value.faults) == 21


def with_column(problem, name, value):
    header, *rows = rows_of(problem)
    return [[*header, name], *([*row, value] for row in rows)]


def with_cell(problem, row, column, value):
    rows = rows_of(problem)
    rows[row - 1][rows[0].index(column)] = value
    return rows


@pytest.mark.parametrize(
    ("problem", "rows", "options", "message"),
    [
        ("lrp", with_column("lrp", "Latest", "12:00"), {}, 'time windows, in the column "Latest"'),
        ("lrp", with_column("lrp", "vehicles", "2"), {}, "honour a limit on a depot's vehicles"),
        ("lrp", with_column("lrp", "lat", "2"), {"vehicle_capacity": None}, "needs the option veh"),
        ("lrp", with_column("lrp", "Demand", "2"), {}, "more than one column demand"),
        ("lrp", with_cell("lrp", 3, "cost", ""), {}, "row 3: cost is empty"),
        ("lrp", with_cell("lrp", 3, "kind", "depto"), {}, "row 3: kind is 'depto'"),
        ("lrp", with_cell("lrp", 9, "id", "a\x1b[2J"), {}, "row 9: .* no control codes"),
        ("lrp", with_cell("lrp", 2, "demand", "90"), {}, "row 2: demand is 90. A depot has none"),
        ("lrp", rows_of("continuous-lrp"), {}, "there is no depot"),
        (
            "lrp",
            rows_of("lrp"),
            {"times": one_way("lrp", 0, 1, 2)},
            "both travel times and a speed",
        ),
        ("hdm-lrp", rows_of("pdptw"), {}, "cannot honour paired requests"),
        ("hdm-lrp", rows_of("hdm-lrp"), {"speed": None}, "nothing says how long a trip takes"),
        ("mcvrp", with_cell("mcvrp", 3, "kind", "depot"), {}, "cannot honour several depots"),
        ("mcvrp", rows_of("mcvrp"), {"products": "green,blue"}, 'product "blue" has no column'),
        ("mcvrp", with_column("mcvrp", "demand", "1"), {}, 'either of "demand" and "demand_green"'),
        ("sv-pdptw", rows_of("pdptw"), {}, "sv-pdptw cannot honour several depots"),
        ("pdptw", with_cell("pdptw", 3, "latest", "18:00"), {}, "depots with different hours"),
        ("pdptw", with_cell("pdptw", 5, "demand", "99"), {}, "row 5: demand is 99. Its pickup"),
        ("pdptw", rows_of("pdptw"), {"speed": 1}, r"at \d\d:\d\d.* closes at 09:00"),
        ("continuous-lrp", rows_of("lrp"), {"distances": "0\n"}, "cannot honour a matrix"),
        ("continuous-lrp", with_cell("continuous-lrp", 2, "latitude", "-52"), {}, "a flat map"),
        ("lrp", as_xlsx(a=with_cell("lrp", 2, "capacity", "=1+1")), {}, "capacity is '=1\\+1'"),
        ("lrp", b"\xd0\xcf\x11\xe0 old Excel", {}, "not an xlsx workbook"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_invalid_or_unsupported_data_is_refused_with_its_reason(problem, rows, options, message):
    with pytest.raises(InputError, match=message):
        read(problem, rows, **options_of(problem) | options)


def test_a_column_can_be_ignored():
    rows = with_column("lrp", "Latest", "12:00")
    instance = read("lrp", rows, ignore_columns="latest", **options_of("lrp"))
    assert instance.atlas.stops["Mill Lane"].remarks == {"Latest": "12:00"}
    glass = read("mcvrp", rows_of("mcvrp"), ignore_columns="Demand clear", **options_of("mcvrp"))
    assert glass.products == ("brown", "green")


def test_a_decimal_comma_that_splits_a_cell_is_not_taken_for_two():
    text = "id,x,y,demand,note\na,1,2,3,\nb,1,5,2,3,\n"
    with pytest.raises(InputError, match="row 3: a cell has no column name"):
        read("continuous-lrp", text, vehicle_capacity=9, depot_cost=1)


def test_a_benchmark_file_refuses_the_options_for_tables():
    with pytest.raises(InputError, match="the option speed is for tables of stops"):
        read("pdptw", example("pdptw").read_text(), "instance.txt", speed=2)


def assert_valid_or_refused(problem, content, name="stops.csv", **options):
    with suppress(InputError):
        instance = read(problem, content, name, **options)
        data = getattr(instance, "file", instance)
        ids = [stop.id for stop in data.stops] if problem == "vrp" else data.ids[1:]
        assert len(set(ids)) == len(ids)
        for array in (data.points, getattr(data, "demands", 0), getattr(data, "quantities", 0)):
            assert np.isfinite(array).all()
        for matrix in (data.atlas.distances, data.atlas.times):
            assert matrix is None or (np.isfinite(matrix).all() and matrix.min() >= 0)
        get_problem(problem).goal(instance)
        get_problem(problem).sheet(instance, Solution(depots=[], routes=[]))


@pytest.mark.parametrize("problem", problem_names())
@settings(max_examples=60)
@given(data=st.data())
@pytest.mark.slow
def test_any_damage_to_a_table_gives_an_instance_or_a_clear_error(problem, data):
    text = as_csv(rows_of(problem)[:7], data.draw(st.sampled_from(",;")))
    assert_valid_or_refused(problem, data.draw(damaged(text)), **options_of(problem))


@given(data=st.data())
def test_any_damage_to_a_matrix_gives_an_instance_or_a_clear_error(data):
    square = [row[:6] for row in one_way("lrp", 0, 1, 9)[:6]]
    trips = [[a[0], b, a[n]] for a in square[1:] for n, b in enumerate(square[0][1:], start=1)]
    forms = [square, [row[1:] for row in square[1:]], [["from", "to", "distance"], *trips]]
    matrix = data.draw(damaged(as_csv(data.draw(st.sampled_from(forms)))))
    assert_valid_or_refused("lrp", rows_of("lrp")[:6], distances=matrix, vehicle_capacity=50)


WORKBOOK = as_xlsx(stops=rows_of("lrp")[:6])


@given(
    st.sampled_from([WORKBOOK, as_csv(rows_of("lrp")[:6]).encode("utf-16"), b"id,x,y\nS\xfcd,1,2"]),
    st.integers(0, 10**4),
    st.integers(0, 9),
    st.binary(max_size=9),
)
def test_any_damage_to_the_bytes_gives_an_instance_or_a_clear_error(
    content, position, removed, junk
):
    position %= len(content)
    content = content[:position] + junk + content[position + removed :]
    assert_valid_or_refused("lrp", content, vehicle_capacity=50)
