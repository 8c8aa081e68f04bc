import math
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from experiments.inputs.reader import read_inputs
from problems import InputError, get_problem
from problems.vrp.formats.table.columns import FLEET_COLUMNS
from problems.vrp.legs import leg_between
from tests.problems.vrp.formats.table.support import PLAIN, day, has_note
from tests.tables import as_xlsx, labelled, read, saved

INF = math.inf
EARTH = "id,kind,lat,lon,latest\nD,depot,52,0,\na,,52.1,0,12:00\n"


def rows(text):
    return [line.split(",") for line in text.splitlines()]


def leg(instance, kind, origin=0, target=None):
    return leg_between(instance, kind, origin, target or instance.stops[0].place)


def test_an_id_alone_is_one_vehicle_without_limits():
    [kind] = day(fleet="id\nvan\n").fleet
    assert (kind.count, kind.capacities, kind.starts, kind.end) == (1, (INF,), (0, 1), None)
    assert (kind.returns, kind.fixed_cost, kind.distance_cost) == (True, 0, 1)


def test_the_options_make_a_type_and_replace_columns():
    options = {"vehicle_capacity": 7, "max_duration": "2h", "route_cost": 3, "max_distance": 50}
    for fleet in (None, "id,capacity,fixed_cost\nvan,99,99\n"):
        [kind] = day(fleet=fleet, **options).fleet
        assert (kind.capacities, kind.max_duration, kind.fixed_cost, kind.max_distance) == (
            (7,),
            120,
            3,
            50,
        )


def test_depots_have_hours_costs_capacities_and_vehicles():
    instance = day(
        "id,kind,x,y,demand,cost,capacity,vehicles,window\n"
        "D,depot,0,0,,5,40,2,10-90\nE,depot,1,1,,,,1,\nF,depot,1,2,,,,0,\na,,2,2,1,,,,\n"
    )
    assert [(d.cost, d.capacity, d.window) for d in instance.depots[:2]] == [
        (5, 40, (10, 90)),
        (0, INF, (0, INF)),
    ]
    assert [(kind.count, kind.starts) for kind in instance.fleet] == [(2, (0,)), (1, (1,))]


def test_a_route_starts_and_ends_anywhere():
    instance = day(
        fleet="id,start,end,start_x,start_y\n"
        "one,E,D,,\ntwo,b,none,,\nthree,,a,7,7\nfour,anywhere,E,,\nfive,D; E,,,\n"
    )

    def point(depot):
        return None if not depot or depot.place is None else instance.coordinates[depot.place]

    starts = [point(instance.depots[kind.starts[-1]]) for kind in instance.fleet]
    ends = [point(instance.end_of(kind, kind.starts[-1])) for kind in instance.fleet]
    assert starts == [[9, 9], [6, 8], [7, 7], None, [9, 9]]
    assert ends == [[0, 0], None, [3, 4], [9, 9], [9, 9]]
    assert [instance.coordinates[stop.place] for stop in instance.stops] == [[3, 4], [6, 8]]


def test_vehicles_with_their_own_coordinates_need_no_depot():
    instance = day("id,lat,lon\na,52,1\n", "id,start_lat,start_lon\nvan,52.1,1\n")
    assert leg(instance, instance.fleet[0]).distance == pytest.approx(11.12, abs=0.01)


def test_speeds_and_costs_count_in_hours_and_types_share_a_profile():
    fleet = "id,speed,time_cost,cost_per_mile,max_miles,start,end\n"
    fleet += "van,,30,1,10,08:00,17:00\nbike,10 mph,,,,,\n"
    instance = day(EARTH, fleet, speed=60, balance=6)
    van, bike = instance.fleet
    assert (len(instance.profiles), van.time_cost, van.shift, instance.balance) == (
        1,
        0.5,
        (480, 1020),
        0.1,
    )
    assert (van.distance_cost, van.max_distance) == pytest.approx((1 / 1.609344, 16.09344))
    distance = leg(instance, van).distance
    assert [leg(instance, kind).time for kind in (van, bike)] == pytest.approx(
        [distance, distance * 60 / 16.09344]
    )


def test_a_type_has_its_own_matrix_with_a_closed_road():
    saved(
        "bike.csv",
        labelled("DEab", [[0, 1, "closed", 7], [1, 0, 1, 1], [1, 1, 0, 1], [1, 1, 1, 0]]),
    )
    instance = day(fleet="id,times,speed\nvan,,2\nbike,bike.csv,\n")
    van, bike = instance.fleet
    assert [path.name for path in instance.reading.other_files] == ["bike.csv"]
    assert (leg(instance, van).time, leg(instance, van).is_closed) == (2.5, False)
    assert leg(instance, bike).is_closed
    assert leg(instance, bike).distance > 100
    assert leg(instance, bike, target=3)[:2] == (10, 7)


def test_breaks_are_in_the_order_of_their_windows():
    fleet = "id,break,break_earliest,break_latest,break2,break2_window\n"
    fleet += "van,0:45,12:00,13:00,15,09:00-10:00\ncar,,,,,\n"
    van, car = day(EARTH, fleet, speed=50).fleet
    assert [(b.length, b.windows) for b in van.breaks] == [(15, ((540, 600),)), (45, ((720, 780),))]
    assert car.breaks == ()
    [van] = day(EARTH, "id,break,break_start,break_end\nvan,30,12:00,14:00\n", speed=50).fleet
    assert van.breaks[0].windows == ((720, 810),)


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("reloads", "yes", ((0,), 0, INF)),
        ("reloads,reload_time", "E,20", ((1,), 20, INF)),
        ("reloads", "2", ((0,), 0, 2)),
        ("reload_depots,max_trips", "D;E,2", ((0, 1), 0, 1)),
        ("reloads,reload_time", "no,20", ((), 0, INF)),
    ],
)
def test_reloads(header, cells, expected):
    [kind] = day(fleet=f"id,start,{header}\nvan,D,{cells}\n").fleet
    assert (kind.reload_depots, kind.reload_time, kind.max_reloads) == expected


def test_a_speed_is_needed_only_if_a_rule_needs_times():
    stops = "id,kind,lat,lon,service\nD,depot,52,0,\na,,52.1,0,5\n"
    assert not day(stops, "id,earliest\nvan,08:00\n").atlas.has_times
    with pytest.raises(InputError, match="how long a trip takes"):
        day(stops, "id,max_duration\nvan,8h\n")


@pytest.mark.parametrize(
    ("sheet", "option"), [("Fleet", None), ("vehicles", None), ("Our vans", "our vans")]
)
def test_the_fleet_is_a_sheet_and_its_record_finds_it_again(sheet, option):
    times = labelled("DEab", [[3] * 4] * 4)
    fleet = rows("id,count,capacity,times\nvan,4,9,slow")
    saved("day.xlsx", as_xlsx(**{sheet: fleet, "Monday": rows(PLAIN), "slow": times}))
    inputs = read_inputs("vrp", ["day.xlsx"], {"fleet": option})
    again = read_inputs("vrp", [Path("day.xlsx").absolute()], inputs.options, Path("elsewhere"))
    for instance in (inputs.instances[0], again.instances[0]):
        assert (instance.fleet[0].count, leg(instance, instance.fleet[0]).time) == (4, 3)
        assert not has_note(instance, "not read")


def test_the_fleet_is_a_frame_that_a_run_keeps():
    fleet = pd.DataFrame({"id": ["van", "car"], "count": [2, None], "skills": [["a", "b"], []]})
    inputs = read_inputs("vrp", [saved("stops.csv", PLAIN)], {"fleet": fleet})
    assert [(k.count, k.skills) for k in inputs.instances[0].fleet] == [(2, {"a", "b"}), (1, set())]
    assert inputs.options["fleet"] in inputs.attachments.in_memory.files()


@pytest.mark.parametrize(
    ("fleet", "message"),
    [
        ("count,capacity\n1,5\n", "no column id"),
        ("id\nvan\nvan\n", 'row 3: id "van" is already used'),
        ("id,count\nvan,2\nvan-2,1\n", "also the name of a vehicle"),
        ("id,count\nvan,0\n", "there is no vehicle"),
        ("id,count\nvan,1.5\n", "Write a whole number"),
        ("id,start\nvan,Dee\n", "Name a depot or a stop"),
        ("id,earliest\nvan,8\n", "Other cells hold clock times"),
        ("id,earliest,latest\nvan,17:00,08:00\n", "opens at 17:00"),
        ("id,speed\nvan,0\n", "more than 0"),
        ("id,break_earliest\nvan,12:00\n", "no length"),
        ("id,break\nvan,12:00\n", "how long it lasts"),
        ("id,times\nvan,lost.csv\n", "Name a sheet"),
        ("id,start_lat\nvan,52\n", "no column longitude"),
        ("id,capacity (kg),max_distance\nvan,5,3 h\n", "max_distance is '3 h'"),
    ],
)
def test_a_wrong_fleet_is_refused(fleet, message):
    with pytest.raises(InputError, match=message):
        day(EARTH, fleet, speed=30)


def test_a_fleet_that_is_nowhere_is_refused():
    with pytest.raises(InputError, match="neither a file nor a sheet"):
        day(fleet=Path("vans"))


def test_the_older_problems_point_to_vrp():
    with pytest.raises(InputError, match="Choose the problem vrp"):
        read("mcvrp", EARTH, vehicle_capacity=1)


CELLS = [
    "",
    "",
    "",
    "0",
    "1",
    "2.5",
    "-1",
    "nan",
    "1e99",
    "D",
    "a",
    "none",
    "yes",
    "08:00",
    "1-2",
    "3 t",
]


@settings(max_examples=100)
@given(
    st.dictionaries(st.sampled_from(list(FLEET_COLUMNS)[1:]), st.sampled_from(CELLS), max_size=4)
)
def test_any_fleet_gives_sound_types_or_a_clear_error(cells):
    with suppress(InputError):
        instance = day(fleet=[["id", *cells], ["van", *cells.values()]])
        [kind] = instance.fleet
        costs = (
            kind.fixed_cost,
            kind.distance_cost,
            kind.time_cost,
            kind.reload_time,
            *leg(instance, kind),
        )
        assert all(0 <= value < INF for value in costs)
        assert min(kind.count, kind.max_duration, kind.max_distance, kind.max_stops, kind.pace) > 0
        assert all(0 <= depot < len(instance.depots) for depot in kind.starts + kind.reload_depots)
        assert get_problem("vrp").size(instance) == 2
