"""The files that a planner gets for a plan, and reading them back."""

import csv
import json
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from experiments.exports.files import write_exports
from experiments.inputs.solution_reader import read_solutions
from experiments.reports.solve import solution_tables
from experiments.results import SolveResult
from problems import InputError, get_problem
from problems.vrp.itinerary import RELOAD, STOP, Itinerary, Visit
from problems.vrp.solutions import solution_of
from problems.vrp.timetable import with_breaks
from tests.tables import read, saved

VRP = get_problem("vrp")
STOPS = """\
id,kind,lat,lon,demand,service,window,prize,Phone
Yard,depot,52,0,,,,,
Tip,depot,52.1,0.1,,,,,
a,,52.1,0,5,30,09:00-09:10,,555
=b,,52.2,0,5,30,,,
c,,52,0.1,1,,,,
far,,52.3,0.3,1,,,2,
"""
FLEET = """\
id,count,capacity,start,end,earliest,reloads,break,break_window
van,2,5,Yard,Tip,08:00,Yard,20,09:30-09:45
bike,1,5,anywhere,none,08:00,,,
"""


@pytest.fixture
def instance():
    return read("vrp", STOPS, fleet=FLEET, speed=60)


@pytest.fixture
def plan(instance):
    van = Itinerary(0, 0, (Visit(STOP, 0), Visit(RELOAD, 0), Visit(STOP, 1)))
    bike = Itinerary(1, 2, (Visit(STOP, 2),))
    solution = solution_of(instance, [with_breaks(instance, van), bike])
    assert VRP.check(instance, solution).feasible
    return solution.model_copy(update={"unserved": [{"id": "far", "reason": "Too far."}]})


def read_back(instance, path):
    [solution] = read_solutions(Path(path), VRP, instance)
    return solution


def test_the_sheets_have_every_event_and_are_read_back_whole(instance, plan):
    write_exports(Path(), VRP, instance, plan)
    rows = list(csv.DictReader(Path("routes.csv").read_text().splitlines()))
    assert [(row["vehicle"], row["id"], row["action"]) for row in rows] == [
        ("van-1", "Yard", "start"),
        ("van-1", "a", "deliver"),
        ("van-1", "break", "break"),
        ("van-1", "Yard", "reload"),
        ("van-1", "'=b", "deliver"),
        ("van-1", "Tip", "return"),
        ("bike", "anywhere", "start"),
        ("bike", "c", "deliver"),
        ("", "far", "unserved"),
    ]
    assert [rows[1][key] for key in ("arrival", "latest", "load", "Phone")] == [
        "09:00",
        "09:10",
        "0",
        "555",
    ]
    assert rows[-1]["reason"] == "Too far."
    for name in ("routes.csv", "routes.xlsx"):
        assert read_back(instance, name).routes == plan.routes

    features = json.loads(Path("routes.geojson").read_text())["features"]
    assert [len(each["geometry"]["coordinates"]) for each in features[:2]] == [5, 2]
    assert [each["properties"]["id"] for each in features[2:]] == [
        "Yard",
        "Tip",
        "a",
        "=b",
        "c",
        "far",
    ]


def test_the_column_arrival_is_there_even_without_times():
    instance = read("vrp", "id,kind,lat,lon\nD,depot,52,0\na,,52.1,0\n")
    write_exports(
        Path(), VRP, instance, solution_of(instance, [Itinerary(0, 0, (Visit(STOP, 0),))])
    )
    assert [
        row["arrival"] for row in csv.DictReader(Path("routes.csv").read_text().splitlines())
    ] == [""] * 3


def test_a_planners_own_list_gets_its_starts_and_breaks(instance, plan):
    saved("own.csv", "Vehicle,ID\nVan,a\nVan,Yard\nVan,=b\nbike,c\n")
    assert read_back(instance, "own.csv").routes == plan.routes


def test_a_list_with_actions_has_only_the_breaks_that_it_states(instance):
    saved("own.csv", "vehicle,id,action\nvan,a,\nvan,Yard,reload\nvan,=b,\nbike,c,\n")
    [violation] = VRP.check(instance, read_back(instance, "own.csv")).violations
    assert "without the break" in violation


def test_a_vehicle_that_may_choose_starts_at_the_best_depot():
    instance = read("vrp", "id,kind,x,y\nD,depot,0,0\nE,depot,9,0\na,,8,0\n")
    assert read_back(instance, saved("own.csv", "vehicle,id\n1,a\n")).routes[0].depot == "E"


def test_a_wrong_end_or_vehicle_is_named(instance):
    with pytest.raises(InputError, match=r'row 3: "van" ends at "Yard" here, but .* "Tip"'):
        read_back(instance, saved("own.csv", "vehicle,id\nvan,a\nvan,Yard\n"))
    solution = read_back(instance, saved("own.csv", "vehicle,id\nbus,a\n"))
    assert '"bus"' in VRP.check(instance, solution).violations[0]


def test_the_map_follows_reloads_and_ends(instance, plan):
    VRP.draw(axes := Figure().subplots(), instance, plan)
    depot_ends = [leg[1].tolist() for leg in axes.collections[0].get_segments()]
    assert depot_ends == [[0, 52], [0, 52], [0, 52], [0.1, 52.1]]
    assert [text.get_text().strip() for text in axes.get_legend().texts] == [
        "van-1",
        "bike",
        "not visited",
    ]


def test_the_summary_and_the_report_show_vehicles_and_reasons(plan):
    result = SolveResult(
        folder=Path(), solutions=(plan,), search_seconds=1, stopped_by="time", mlflow_run_id=None
    )
    assert {("Vehicles", "van (1), bike (1)"), ("", "far: Too far.")} <= set(result.facts())
    tables = {table.title: table for table in solution_tables([plan], clock=True)}
    assert tables["Unserved stops"].rows == [["far", "Too far."]]
    assert {"08:49", "a → [break] → [reload at Yard] → =b"} <= set(tables["Routes"].rows[0])
