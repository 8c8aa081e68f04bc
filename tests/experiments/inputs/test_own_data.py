"""Templates, the YAML file beside a table, and data in memory."""

import json
import shutil
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import experiments
from experiments.datasets.best_known import fingerprint
from experiments.inputs.reader import read_inputs
from problems import InputError, problem_names
from tests.problems.lrp.damage import damaged
from tests.support import QUICK, cli
from tests.tables import TABLES, one_way, options_of, saved

SMALL = QUICK | {"generations": 20, "islands": 2}
YAML = (TABLES / "lrp.yaml").read_text()


def instance_of(entry, options=None, problem="lrp"):
    return read_inputs(problem, [entry], options).instances[0]


@pytest.mark.parametrize("problem", problem_names())
def test_a_template_is_the_same_as_csv_and_as_xlsx(problem):
    assert cli("generate", problem, "--template").stdout == f"{problem}.csv\n{problem}.yaml\n"
    assert cli("generate", problem, "--out", "new/my: #1.xlsx").exit_code == 0
    one, other = (instance_of(n, None, problem) for n in (f"{problem}.yaml", "new/my: #1.yaml"))
    assert fingerprint(one) == fingerprint(other)


def test_a_template_overwrites_nothing():
    Path("lrp.yaml").write_text("mine")
    result = cli("generate", "lrp", "--template")
    assert (result.exit_code, Path("lrp.yaml").read_text()) == (2, "mine")
    assert not Path("lrp.csv").exists()


@pytest.mark.no_reports
def test_an_option_overrides_the_yaml_file_and_the_run_repeats_without_it():
    experiments.template("lrp")
    first = experiments.solve("lrp", "lrp.yaml", options={"vehicle_capacity": 30}, **SMALL)
    assert 25 < max(route.load for route in first.best.routes) <= 30
    Path("lrp.yaml").unlink()
    assert experiments.run(first.folder, **QUICK).solutions == first.solutions


@pytest.mark.parametrize(
    "content",
    [
        YAML.replace("\n", "\r\n").encode("utf-16"),
        f"# Tournées d'été\n\n{YAML}".encode("cp1252"),
        YAML.replace("0.8", "0,8").replace("vehicle_capacity: 50", "Vehicle Capacity: 050"),
        f"---\nproblem: lrp\ndepot_cost:\n{YAML}",
    ],
    ids=range(4),
)
def test_yaml_is_read_alike_however_it_was_saved(content):
    shutil.copy(TABLES / "lrp.csv", ".")
    clean = instance_of(TABLES / "lrp.yaml")
    assert fingerprint(instance_of(saved("stops.yaml", content))) == fingerprint(clean)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("route_cost", "rout_cost", 'line 4: Unknown option "rout_cost". Did you mean'),
        ("50", "1,250", "line 3: .* its comma may part thousands or decimals"),
        ("50", "1:30", "line 3: The option vehicle_capacity is '1:30'"),
        ("stops: lrp.csv", "instance: lrp.csv", "this is a run file"),
        ("stops:", "problem: mcvrp\nstops:", "line 2: this is for mcvrp"),
        ("route_cost", "\troute_cost", "Indent with spaces"),
    ],
)
def test_an_error_in_the_yaml_file_names_its_line(old, new, message):
    with pytest.raises(InputError, match=message):
        instance_of(saved("stops.yaml", YAML.replace(old, new)))


@given(data=st.data())
@pytest.mark.slow
def test_any_damage_to_the_yaml_file_gives_an_instance_or_a_clear_error(data):
    shutil.copy(TABLES / "lrp.csv", ".")
    with suppress(InputError):
        assert len(instance_of(saved("stops.yaml", data.draw(damaged(YAML)))).ids) == 24


@pytest.mark.parametrize("problem", ["lrp", "pdptw", "mcvrp"])
def test_data_in_memory_is_read_as_its_file_is(problem):
    frame, options = pd.read_csv(TABLES / f"{problem}.csv"), options_of(problem)
    forms = [
        frame,
        frame.set_index("id"),
        frame.convert_dtypes(),
        frame.to_dict("records"),
        frame.to_records(index=False),
        pa.Table.from_pandas(frame),
        {name: frame[name].to_numpy() for name in frame},
        {"table": frame, "name": "mine"},
    ]
    clean = fingerprint(instance_of(TABLES / f"{problem}.yaml", None, problem))
    assert [fingerprint(instance_of(form, options, problem)) for form in forms] == [clean] * 8


def test_a_matrix_in_memory_is_read_as_its_file_is():
    square, options = one_way("lrp", 0, 1, 9), options_of("lrp")
    frame = pd.read_csv(saved("roads.csv", square), index_col=0)
    trips = frame.rename_axis(index="from", columns="to").stack().rename("distance").reset_index()
    values = frame.to_numpy()
    forms = ["roads.csv", frame.iloc[::-1], trips, values, values.tolist(), pd.DataFrame(values)]
    found = [instance_of(TABLES / "lrp.csv", options | {"distances": form}) for form in forms]
    assert len(set(map(fingerprint, found))) == 1


@pytest.mark.no_reports
def test_a_run_on_data_in_memory_can_be_moved_repeated_and_resumed():
    frame = pd.read_csv(TABLES / "lrp.csv")
    roads = np.array([row[1:] for row in one_way("lrp", 0, 1, 9)[1:]])
    options = options_of("lrp") | {"depots": frame[:3], "distances": roads}
    first = experiments.solve("lrp", frame[3:], options=options, out="first", **SMALL)
    Path("first").rename("moved")
    assert experiments.run("moved", **QUICK).solutions == first.solutions
    [stops] = Path("moved/instances").glob("stops-*.csv")
    stops.write_text((text := stops.read_text()).replace("Mill", "Hill"))
    with pytest.raises(InputError, match="no longer the run that was begun"):
        experiments.resume("moved", generations=30, **QUICK)
    stops.write_text(text)
    assert experiments.resume("moved", generations=30, **QUICK).generations == 30
    assert json.loads(Path("moved/solution.json").read_text())["solutions"][0]["feasible"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"x": [1, np.nan], "y": [1, 2], "demand": [1, 2]}, "^<stops>, row 3: x is empty"),
        ({"x": [1], "y": [1, 2]}, "have 1 and 2 rows"),
        (np.zeros((3, 2)), "no names for its columns"),
    ],
)
def test_an_error_in_data_in_memory_is_explained(table, message):
    with pytest.raises(InputError, match=message):
        instance_of(table, options_of("continuous-lrp"), "continuous-lrp")


@pytest.mark.no_reports
def test_a_study_takes_a_frame():
    frame = pd.read_csv(TABLES / "continuous-lrp.csv")
    settings = {"trials": 2, "repeats": 1, "finalists": 0, "generations": 2, "algorithm": "paper"}
    options = options_of("continuous-lrp")
    study = experiments.tune("continuous-lrp", frame, options=options, **settings, **QUICK)
    assert experiments.replay(study.folder, 0, **QUICK).feasible
