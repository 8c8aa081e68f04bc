"""Route sheets, GeoJSON and the standard formats."""

import csv
import json
from datetime import timedelta
from pathlib import Path

import pytest
import vrplib
from openpyxl import load_workbook

import experiments
from experiments.inputs.paths import safe_name
from problems import problem_names
from tests.support import QUICK, cli, example
from tests.tables import TABLES, labelled, saved

SHORT_RUN = QUICK | {"generations": 20, "islands": 1, "out": "run"}


def sheet_of(folder="run"):
    with Path(folder, "routes.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_a_route_sheet_has_order_arrival_load_and_compartments():
    rows = [
        ["id", "kind", "Demand green", "Demand brown", "service", "earliest", "Phone"],
        ["works", "depot", "", "", "", "7:30", ""],
        ["a", "", 1.5, 2, 10, "", "555 01"],
        ["b", "", 0.2, "", "0:05", "", ""],
    ]
    distances = labelled(["works", "a", "b"], [[0, 10, 99], [99, 0, 5], [20, 99, 0]])
    options = {"vehicle_capacity": 5, "compartment_unit": 1, "speed": 30}
    options["distances"] = saved("roads.csv", distances)
    experiments.solve("mcvrp", saved("stops.csv", rows), options=options, **SHORT_RUN)
    sizes = '"brown: 2, green: 2"'
    assert Path("run/routes.csv").read_text().splitlines() == [
        "route,depot,order,id,action,arrival,departure,distance,quantity,load,products,"
        "compartments,quantity_brown,quantity_green,Phone",
        f"1,works,0,works,start,,07:30,,,0,,{sizes},,,",
        f'1,works,1,a,collect,07:50,08:00,10,3.5,3.5,"brown, green",{sizes},2,1.5,555 01',
        f"1,works,2,b,collect,08:10,08:15,5,0.2,3.7,green,{sizes},,0.2,",
        f"1,works,3,works,return,08:55,,20,,3.7,,{sizes},,,",
    ]
    book = load_workbook("run/routes.xlsx")
    assert book["calls"]["F3"].value == timedelta(hours=7, minutes=50)
    assert [cell.value for cell in book["routes"][2]][:4] == [1, "works", 2, 35]
    assert not Path("run/solution.sol").exists()


@pytest.mark.parametrize("problem", problem_names())
@pytest.mark.slow
def test_the_sheets_and_the_geojson_of_a_template_hold_its_solution(problem):
    best = experiments.solve(problem, TABLES / f"{problem}.yaml", **SHORT_RUN).best
    for name in ("routes.csv", "routes.xlsx"):
        [verdict] = experiments.check(problem, TABLES / f"{problem}.yaml", f"run/{name}")
        assert (verdict.passed, verdict.objectives) == (True, pytest.approx(best.objectives))
    features = json.loads(Path("run/routes.geojson").read_text())["features"]
    lines = [each["geometry"]["coordinates"] for each in features if "stops" in each["properties"]]
    ends = 1 if problem == "sv-pdptw" else 2
    assert [len(line) for line in lines] == [len(route.stops) + ends for route in best.routes]
    assert lines[0][0] == [best.depots[0].longitude, best.depots[0].latitude]
    assert all(abs(east) < 1 < 52 < north for line in lines for east, north in line)
    if "distance" in best.objectives:
        legs = sum(float(row["distance"] or 0) for row in sheet_of())
        assert legs == pytest.approx(best.objectives["distance"], abs=0.02)


@pytest.mark.parametrize("problem", ["lrp", "hdm-lrp", "sv-pdptw", "pdptw", "md-pdptw"])
def test_the_solution_of_a_benchmark_is_written_in_its_standard_format(problem):
    best = experiments.solve(problem, example(problem), **SHORT_RUN).best
    for name in ("solution.sol", "routes.csv"):
        [verdict] = experiments.check(problem, example(problem), f"run/{name}")
        assert (verdict.passed, verdict.objectives) == (True, best.objectives)
    assert not Path("run/routes.geojson").exists()


def test_vrplib_reads_the_solution_of_a_cvrp():
    experiments.generate("mcvrp", settings={"products": 1}, out="instance.vrp")
    best = experiments.solve("mcvrp", "instance.vrp", **SHORT_RUN).best
    theirs = vrplib.read_solution("run/solution.sol")
    assert theirs["routes"] == [[int(stop.id) - 1 for stop in r.stops] for r in best.routes]
    assert theirs["cost"] == pytest.approx(best.objectives["distance"])


def test_a_route_across_the_date_line_is_cut_there():
    rows = [
        ["id", "kind", "lon", "lat", "demand"],
        ["d", "depot", 179, 10, ""],
        ["a", "", -179, 12, 1],
    ]
    experiments.solve(
        "mcvrp", saved("stops.csv", rows), options={"vehicle_capacity": 1}, **SHORT_RUN
    )
    line = json.loads(Path("run/routes.geojson").read_text())["features"][0]["geometry"]
    assert line["type"] == "MultiLineString"
    assert line["coordinates"][0] == [[179, 10], [180, 11]]


def test_a_time_too_large_for_a_spreadsheet_is_written_as_text():
    rows = [["id", "kind", "demand", "earliest"], ["d", "depot", "", "0:00"], ["a", "", 1, ""]]
    options = {"vehicle_capacity": 1, "times": [[0, 6e11], [1e12, 0]]}
    experiments.solve("mcvrp", saved("stops.csv", rows), options=options, **SHORT_RUN)
    assert load_workbook("run/routes.xlsx")["calls"]["F3"].value == "10000000000:00"


def test_an_infeasible_solution_gets_no_route_sheet():
    rows = [["id", "kind", "x", "y", "demand"], ["d", "depot", 0, 0, ""]]
    rows += [[name, "", 1, 1, 2] for name in "abc"]
    options = {"vehicle_capacity": 3, "vehicles": 2}
    assert not experiments.solve(
        "mcvrp", saved("s.csv", rows), options=options, **SHORT_RUN
    ).feasible
    assert not Path("run/routes.csv").exists()


SPECIAL_TEXTS = [
    "=1+1",
    "@SUM(A1)",
    "-2",
    "<script>a</script>",
    "$\\frac{$",
    "[bold]x[/]",
    "_a&b%",
    "東京",
]


@pytest.mark.pictures
def test_a_users_text_is_never_run_as_a_formula_or_markup():
    rows = [["id", "kind", "lat", "lon", "demand", "=note", "route"]]
    rows += [
        [name, "" if n else "depot", n / 9, n % 3, n, "+1\x07", "x"]
        for n, name in enumerate(SPECIAL_TEXTS)
    ]
    saved("<i>.csv", rows)
    saved("instance.yaml", 'stops: <i>.csv\nname: "../$x^$ <i>\\e[2J"\n')
    result = cli(
        "solve", "hdm-lrp", "instance.yaml", "--generations", 20, "--workers", 0, "--no-tracking"
    )
    assert (result.exit_code, "\x1b" in result.output) == (0, False)
    [folder] = Path("results").iterdir()
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert ("<script>a" in page, "<i>" in page, "&lt;script&gt;a" in page) == (False, False, True)
    cells = [
        cell for sheet in load_workbook(folder / "routes.xlsx") for row in sheet for cell in row
    ]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {*SPECIAL_TEXTS, "=note", "your route"} <= {cell.value for cell in cells}
    texts = [text for row in sheet_of(folder) for text in (*row, *row.values())]
    assert not [text for text in texts if text.startswith(("=", "@", "+", "-"))]
    assert experiments.check("hdm-lrp", "instance.yaml", folder / "routes.csv")[0].passed
    tracked = json.loads((folder / "checkpoint" / "mlflow.json").read_text())
    assert tracked["name"].endswith("on ../$x^$ <i>\\x1b[2J")
    assert "\\x1b[2J" in cli("solve", "lrp", "\x1b[2J.csv").stderr


@pytest.mark.parametrize(
    ("text", "name"), [("../a b", "a-b"), ("NUL.txt", "_NUL.txt"), ("東" * 99, "東" * 50)]
)
def test_a_name_becomes_one_that_any_system_allows(text, name):
    assert safe_name(text) == name
