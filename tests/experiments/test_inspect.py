import pandas as pd
import pytest

import experiments
from problems import InputError
from problems.routing.spreadsheets.columns import COLUMNS
from tests.support import QUICK, cli
from tests.tables import saved

STOPS = """\
Name,Type,Lat,Lng,Weight [t],Service (s),Skills,Address
Yard,depot,52.2,0.12,,,,
Mill,,52.21,0.13,1.5,300,crane,1 Mill Lane
Shop,,52.22,0.1,900 kg,600,,2 High Street
"""


def lines_of(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_it_prints_roles_units_totals_and_doubts():
    result = cli(
        "inspect", "mcvrp", saved("stops.csv", STOPS), "--option", "vehicle_capacity=2000kg"
    )
    assert result.exit_code == 0
    assert {
        "Weight [t] demand kg, t, converted to kg",
        "Service (s) service s, converted to min",
        "Address only copied",
        "total load 2400 kg",
        "vehicle capacity 2000 kg",
        "full vehicle loads 1.20",
    } <= set(lines_of(result.stdout))
    assert '"Skills" looks like a rule' in result.stdout


def test_it_needs_no_options_and_takes_a_frame(capsys):
    found = experiments.inspect("mcvrp", pd.read_csv(saved("stops.csv", STOPS)))
    assert found.columns[4] == ("<stops>", "Weight [t]", "demand", "kg, t, converted to t")
    assert found.totals["total load"] == "2.4 t"
    assert "needs the option vehicle_capacity" in found.notes[-1]
    assert capsys.readouterr().out == f"{found}\n"


def test_it_shows_the_columns_of_a_table_with_errors():
    result = cli("inspect", "mcvrp", saved("stops.csv", STOPS.replace("52.21", "north")))
    assert result.exit_code == 2
    assert "Lat latitude degrees" in lines_of(result.stdout)
    assert "row 3: Lat is 'north'" in result.stderr


def test_a_warning_is_on_screen_and_in_the_report_and_a_unit_survives_a_resume(tmp_path):
    saved("stops.csv", STOPS)
    saved("stops.yaml", "stops: stops.csv\nvehicle_capacity: 2000 kg\ncolumns: {Name: id}\n")
    flags = "--workers", 0, "--no-tracking"
    result = cli("solve", "mcvrp", "stops.yaml", "--generations", 2, "--out", "run", *flags)
    assert "looks like a rule" in result.stderr
    assert "looks like a rule" in (tmp_path / "run" / "report.html").read_text()
    assert len(experiments.resume("run", generations=4, workers=0).best.routes) == 2


def test_a_run_whose_table_an_older_release_misread_is_not_resumed(monkeypatch):
    saved(
        "stops.csv",
        "kind,request,x,y,weight\ndepot,,0,0,\n"
        + "".join(
            f"{kind},{n},{x},0,4\n" for n in "AB" for kind, x in (("pickup", 1), ("delivery", 9))
        ),
    )
    with monkeypatch.context() as patch:
        patch.setitem(COLUMNS, "demand", COLUMNS["demand"]._replace(likely=""))
        patch.setattr("experiments.versions._installed", lambda _: "0.1.0")
        experiments.solve(
            "pdptw", "stops.csv", options={"vehicle_capacity": 5}, generations=2, out="run", **QUICK
        )
    with pytest.raises(InputError, match="misread"):
        experiments.resume("run", generations=4, workers=0)
