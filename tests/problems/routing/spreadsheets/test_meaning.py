"""Units, headers and doubts: a table is read as it was meant, or the doubt is named."""

import re

import pytest

from problems import InputError
from tests.tables import labelled, read

DEPOT = "D,depot,52.2,0.12"
PLACES = ["a,,52.21,0.13", "b,,52.22,0.10", "c,,52.19,0.15"]


def glass(titles, *cells, **options):
    rows = [f"{place},{own}" for place, own in zip(PLACES, cells * 3, strict=False)]
    text = "\n".join([f"id,kind,lat,lon,{titles}", DEPOT, *rows])
    return read("mcvrp", text, **{"vehicle_capacity": 5000} | options)


def request(titles, pickup, delivery=None, depot="", **options):
    rows = [
        f"{DEPOT},,{depot}",
        f"p,pickup,52.21,0.13,R,{pickup}",
        f"d,delivery,52.22,0.1,R,{pickup if delivery is None else delivery}",
    ]
    text = "\n".join([f"id,kind,lat,lon,request,{titles}", *(row.rstrip(",") for row in rows)])
    return read("pdptw", text, **{"speed": None if "times" in options else 30} | options)


def has_note(instance, pattern):
    return any(re.search(pattern, note) for note in instance.notes)


@pytest.mark.parametrize(
    ("titles", "cells", "options", "loads"),
    [
        ("demand (t)", ["1.1"], {"vehicle_capacity": 5}, [1.1]),
        ("weight [t]", ["1.1"], {"vehicle_capacity": "5000 kg"}, [1100]),
        ("Weight in kg", ["1.5 t"], {}, [1500]),
        ("demand", ["1.5 t", "400kg"], {"load_unit": "kg"}, [1500]),
        ("kg", ["700"], {}, [700]),
        ("qty,weight (kg)", ["5,700"], {"vehicle_capacity": "1t"}, [0.7]),
        ("demand_L,demand_G", ["1,2"], {}, [2, 1]),
        ("demand_all purpose,demand_rye", ["10,8"], {}, [10, 8]),
        ("weight,supply date", ["70,46082"], {}, [70]),
        ("demand,duration", ["3,5", "4,"], {}, [3]),
        ("demand_a (kg),demand_b (t)", ["500,0.6"], {"load_unit": "kg"}, [500, 600]),
        ("demand_f,demand_g", ["500,600"], {"load_unit": "kg"}, [500, 600]),
        ("demand,weight", ["300,9"], {}, [300]),
        ("qty,weight", ["300,9"], {}, [300]),
        ("Menge", ["300"], {"columns": "Menge:demand"}, [300]),
        ("Menge", ["3"], {"columns": {"demand (t)": "Menge"}, "load_unit": "kg"}, [3000]),
        ("demand,weight", ["300,900"], {"columns": "demand=weight"}, [900]),
        ("Grün,Braun", ["300,900"], {"columns": "Grün:demand_a,Braun:demand_b"}, [300, 900]),
        ("demand_a,demand_b,demand_gesamt", ["100,200,300", "2,3,5", "1,1,2"], {}, [100, 200]),
        ("demand_a,demand_b,demand", ["100,200,300"], {}, [100, 200]),
        ("demand_a,demand_b,demand_c", ["100,100,200"], {}, [100, 100, 200]),
    ],
)
def test_loads(titles, cells, options, loads):
    assert glass(titles, *cells, **options).quantities[1].tolist() == loads


@pytest.mark.parametrize(
    ("titles", "cells", "options", "message"),
    [
        ("demand", ["1.5 t", "400 kg"], {}, "Say which unit the capacity has"),
        ("demand", ["1.5 t", "400"], {}, "some have none"),
        ("demand (kg)", ["2 m3"], {}, "row 3: .* cannot be converted"),
        ("demand_a (kg),demand_b (m³)", ["1,2"], {}, "cannot be added up"),
        ("demand_a (pallets),demand_b (kg)", ["1,2"], {}, "cannot be added up"),
        ("demand_weight,demand_volume", ["1,2"], {}, "measure different things"),
        ("demand_kg,demand_lb", ["1,2.2"], {"load_unit": "kg"}, "one load in two units"),
        ("demand (l)", ["1"], {"load_unit": "kg"}, "load_unit is kg, but .* is in l"),
        ("weight,volume", ["1,2"], {}, 'Of "weight" and "volume", name the one'),
        ("demand,tw_start,tw_end", ["1,08:00,09:00"], {}, "cannot honour time windows"),
        ("demand,Time window", ["1,08:00-09:00"], {}, 'windows, in the column "Time window"'),
        ("demand", ["1"], {"columns": "Menge:demand"}, '"Menge", which is no column'),
        ("demand,Ab", ["1,2"], {"columns": "Ab:erliest"}, 'Did you mean "earliest"'),
    ],
)
def test_loads_and_rules_that_are_refused(titles, cells, options, message):
    with pytest.raises(InputError, match=message):
        glass(titles, *cells, **options)


def test_a_depots_capacity_is_converted_to_the_unit_of_the_demands():
    text = "kind,x,y,demand (kg),capacity (t)\ndepot,0,0,,2\n,1,1,900,\n"
    assert read("lrp", text, vehicle_capacity=1000).depot_capacities.tolist() == [2000]


@pytest.mark.parametrize(
    ("titles", "cell", "options", "minutes"),
    [
        ("service (s)", "300", {}, 5),
        ("service\uff08s\uff09", "300", {}, 5),
        ("serviceTime", "1:30", {}, 90),
        ("service (mm:ss)", "1:30", {}, 1.5),
        ("Duration", "1h 30min", {}, 90),
        ("service (s)", "05:30", {}, 5.5),
        ("service", "0 days 00:05:00", {}, 5),
        ("service", "PT15M", {}, 15),
        ("service (h)", "20 min", {}, 20),
        ("service", "300", {"time_unit": "s"}, 5),
    ],
)
def test_service_times(titles, cell, options, minutes):
    assert request(titles, cell, **options).file.service[1] == minutes


@pytest.mark.parametrize(
    ("titles", "cells", "options", "window"),
    [
        ("Ready Time,DUE DATE", "08:50,09:30", {}, [530, 570]),
        ("open,close", "0850,09:30", {}, [530, 570]),
        ("from,to", "8:50,9:30", {}, [530, 570]),
        ("earliest,latest", "850,930", {"time_unit": "hhmm"}, [530, 570]),
        ("earliest,latest", "0530,0540", {"time_unit": "min"}, [530, 540]),
        ("tw_start_s,tw_end_s", "31800,34200", {}, [530, 570]),
        ("window", '"[530, 570]"', {}, [530, 570]),
        ("window", "1:00-3:00 PM", {}, [780, 900]),
        ("window", "9-1pm", {}, [540, 780]),
        ("window", "before 12:00", {}, [0, 720]),
        ("window", "2026-03-01 08:00-10:00", {}, [480, 600]),
        ("time window", "8:50 am - 1 pm", {}, [530, 780]),
        ("window", "2026-03-01T08:50-05:00/2026-03-01T09:30-05:00", {}, [530, 570]),
        ("earliest,latest", "03/13/2026 23:00,03/14/2026 01:00", {}, [1380, 1500]),
        ("earliest,latest", "01/03/2026 08:50,01/03/2026 09:30", {}, [530, 570]),
        ("earliest,latest", "1772355000000,1772357400000", {}, [530, 570]),
    ],
)
def test_windows(titles, cells, options, window):
    file = request(titles, cells, **options).file
    assert [file.earliest[1], file.latest[1]] == window


@pytest.mark.parametrize(
    ("titles", "cells", "message"),
    [
        ("earliest,latest", "850,09:30", "earliest is 850. Other cells hold clock times"),
        ("earliest,latest", "2026-03-01T08:00Z,2026-03-01T09:00", "Other times have a time zone"),
        ("earliest,latest", "01/03/2026 23:00,02/03/2026 01:00", "day or the month"),
        ("window", '"08:00-09:00, 14:00-15:00"', "Write one window"),
    ],
)
def test_ambiguous_times_are_refused(titles, cells, message):
    with pytest.raises(InputError, match=message):
        request(titles, cells)


def test_the_speed_on_a_plane_counts_in_the_unit_of_the_windows():
    text = "id,kind,request,x,y,latest (h)\nD,depot,,0,0,\np,pickup,R,30,0,2\nd,delivery,R,30,0,3\n"
    file = read("pdptw", text, speed=30).file
    assert (file.timed.distances()[0, 1], file.latest[1]) == (60, 120)


def times(value):
    return labelled("Dpd", [[value] * 3] * 3)


@pytest.mark.parametrize(
    ("titles", "cells", "options", "note"),
    [
        ("earliest,latest", "28800,36000", {}, "look like seconds"),
        ("earliest,latest", "8,17.5", {}, "look like hours"),
        ("earliest,latest", "850,1700", {}, "look like clock times without a colon"),
        ("service", "600", {}, '"service" are read as minutes, but they look like seconds'),
        (
            "service (s),latest",
            "60,490",
            {},
            '"latest" are read as minutes, but other times are in s',
        ),
        ("service (Sek)", "5", {}, '"Sek" is no known unit'),
        ("service", "5", {"times": times(240)}, "travel times are read as minutes, but .* seconds"),
        ("service", "5", {"distances": times(2400)}, "look like metres"),
        ("Zeitfenster", "08:00-09:00", {}, '"Zeitfenster" looks like a rule'),
        ("service (min)", "5:30", {}, "is read as hours and minutes"),
        ("weight (oz)", "32", {"vehicle_capacity": "40lb"}, '"oz" is no known unit'),
        ("demand,UoM", "1,t", {"vehicle_capacity": 2}, '"UoM" looks like a rule'),
        ("skills", "cold", {}, '"skills" looks like a rule'),
        ("due date", "2026-03-01", {}, '"due date" looks like a rule'),
        (
            "Gewicht (kg)",
            "400",
            {"vehicle_capacity": 5},
            "vehicle_capacity is 5, and limits nothing",
        ),
        ("weight", "400", {}, '"weight" limits nothing'),
        ("demand (t)", "1.5", {"vehicle_capacity": 2000}, "all loads together are 1.5 t"),
        ("service", "5", {"ignore_columns": "notes"}, '"notes", which is no column'),
    ],
)
def test_a_doubt_is_named(titles, cells, options, note):
    assert has_note(request(titles, cells, **options), note)


def test_plain_remarks_and_ignored_columns_get_no_warning():
    instance = request("address,open,skills", "12 High St,,cold", ignore_columns="skills")
    assert [note.partition(": ")[2] for note in instance.notes] == [
        'only copied to the route sheet: "address", "skills".'
    ]


@pytest.mark.parametrize(
    ("position", "note"),
    [
        ("0,0", "0, 0"),
        ("0.1,52.2", "look swapped"),
        ("42.4,-71.1", "far from the others"),
        ("52.4,0.3", None),
    ],
)
def test_a_failed_geocode_is_named_by_its_row(position, note):
    text = "\n".join(["id,kind,lat,lon", DEPOT, *PLACES, f"z,,{position}"])
    notes = read("lrp", text, vehicle_capacity=5, demand=1).notes
    assert [bool(re.search(f"row 6: .*{note}", each)) for each in notes] == [True] * bool(note)


def test_several_failed_geocodes_are_no_region():
    rows = [[n, 52 + n / 999, 0.1 + n % 5 / 99] for n in range(16)]
    rows += [["us", 42.4, -71.1], ["nz", -37.9, 175.5], ["ca", 43.4, -80.3]]
    [note] = read(
        "lrp",
        [["id", "lat", "lon"], *rows],
        depots="id,lat,lon\nD,52,0.1",
        vehicle_capacity=5,
        demand=1,
    ).notes
    assert "rows 18 to 20: the position is far" in note


def test_durations_in_options_may_have_a_unit():
    text = "\n".join(["id,kind,lat,lon", DEPOT, *PLACES])
    instance = read("hdm-lrp", text, meals=1, speed=30, max_duration="1.5h", unloading_time="0:05")
    assert (instance.shifts[0], instance.unloading_times[0]) == (90, 5)


def test_two_towns_are_no_failed_geocodes():
    rows = [[n, 52 + n / 999 + 3 * (n > 12), 0.1 + n % 5 / 99] for n in range(20)]
    options = {"vehicle_capacity": 5, "demand": 1, "depot_cost": 1}
    assert read("continuous-lrp", [["id", "lat", "lon"], *rows], **options).notes == ()


@pytest.mark.parametrize(
    "text",
    [
        "id,type,pickup_x,pickup_y,delivery_x,delivery_y,weight,pickup_latest,due,note\n"
        "D,depot,0,0,,,,,,\nA,,3,4,6,8,2,50,90,glass\n",
        ",,Pickup,,,Delivery,,,,\nid,kind,x,y,latest,x,y,latest,demand,note\n"
        "D,depot,0,0,,,,,,\nA,,3,4,50,6,8,90,2,glass\n",
    ],
)
def test_a_request_in_one_row(text):
    file = read("pdptw", text, vehicle_capacity=5).file
    assert file.ids == ("D", "A pickup", "A delivery")
    assert file.points.tolist() == [[0, 0], [3, 4], [6, 8]]
    assert (file.demands.tolist(), file.latest[1:].tolist()) == ([0, 2, -2], [50, 90])
    assert file.atlas.stops["A delivery"].remarks == {"note": "glass"}


def test_requests_in_one_row_may_share_the_places_of_a_matrix():
    roads = labelled(["D", "mill", "shop"], [[0, 1, 2], [3, 0, 4], [5, 6, 0]])
    options = {"distances": roads, "depots": "id\nD\n"}
    file = read("pdptw", "order,from,to\n1,mill,shop\n2,shop,mill\n", **options).file
    assert file.ids[1:] == ("1 pickup", "1 delivery", "2 pickup", "2 delivery")
    assert file.distances()[1].tolist() == [3, 0, 4, 4, 0]


def test_a_row_of_units_belongs_to_the_header():
    text = "id,x,y,demand,service\n,,,t,s\na,1,2,3,120\n"
    instance = read("continuous-lrp", text, vehicle_capacity="5000kg", depot_cost=1)
    assert (instance.demands.tolist(), instance.atlas.stops["a"].service) == ([3000], 2)


def test_an_unknown_header_is_the_only_fault_that_is_named():
    with pytest.raises(InputError, match="row 1: the header has none") as refusal:
        read(
            "mcvrp", "Nr,Art,Ost,Nord,Menge\n0,depot,0,0,0\n1,customer,3,4,2\n", vehicle_capacity=5
        )
    assert len(refusal.value.faults) == 1


def test_impossible_requests_are_listed_up_to_a_stated_number():
    rows = [["kind", "request", "x", "y", "latest"], ["depot", "", 0, 0, ""]]
    rows += [[kind, n, 9, 9, 1] for n in range(30) for kind in ("pickup", "delivery")]
    with pytest.raises(InputError, match="Only the first 20 are listed") as refusal:
        read("pdptw", rows)
    assert str(refusal.value).count("no vehicle can serve") == 20
