"""Other solvers in a grid."""

import json
import sys
from pathlib import Path

import psutil
import pytest
import yaml

import experiments
from tests.support import QUICK, QUICK_FLAGS, cli, example

pytestmark = pytest.mark.slow

SOLVER = """
import json, os, subprocess, sys, time
mode, instance, solution, seed, limit = sys.argv[1:]
print(mode, os.path.basename(instance), seed, limit, flush=True)
plan = json.load(open({plan!r}))
plan["solutions"][0]["objectives"]["cost"] = 1
if mode == "crash":
    sys.exit(3)
if mode == "hang":
    print(subprocess.Popen(["sleep", "600"]).pid, flush=True)
    time.sleep(600)
if mode == "cheat":
    plan["solutions"][0]["routes"].pop()
if mode != "silent":
    open(solution, "w").write("nonsense" if mode == "garble" else json.dumps(plan))
"""


@pytest.fixture
def solved():
    result = experiments.solve("lrp", example("lrp"), generations=5, **QUICK)
    Path("solver.py").write_text(
        SOLVER.format(plan=str(result.folder.absolute() / "solution.json"))
    )
    Path("a; $(b) {seed}.dat").write_bytes(example("lrp").read_bytes())
    return result


def written(*modes, **more):
    start = f"{sys.executable} -I solver.py"
    entries = [
        {
            "name": mode,
            "command": f"{start} {mode} {{instance}} {{solution}} {{seed}} t={{time_limit}}",
        }
        | ({"timeout": 2} if mode == "hang" else {})
        for mode in modes
    ]
    grid = {"problem": "lrp", "instance": "a; $(b) {seed}.dat", "seeds": [7], "time_limit": 0.05}
    Path("grid.yaml").write_text(yaml.dump(grid | {"algorithms": entries} | more))
    return "grid.yaml"


def test_only_the_checkers_cost_counts_and_each_failure_is_a_row(solved):
    modes = ("good", "crash", "hang", "cheat", "garble", "silent")
    result = experiments.run(written(*modes), **QUICK)
    rows = result.frame().set_index("setting")
    assert rows.cost["good"] == solved.best.objectives["cost"]
    assert rows.log["good"] == "good a; $(b) {seed}.dat 7 t=0.05\n"
    endings = ["finished", "crash", "timeout", "infeasible", "no-solution", "no-solution"]
    assert list(rows.stopped_by[list(modes)]) == endings
    assert list(rows.feasible[list(modes)]) == [True] + [False] * 5
    assert ("status 3" in rows.error["crash"], "not visited" in rows.error["cheat"]) == (True, True)
    orphan = int(rows.log["hang"].split()[-1])
    assert not psutil.pid_exists(orphan) or psutil.Process(orphan).status() == "zombie"
    assert "It was killed after 2 s" in (result.folder / "report.html").read_text()
    [best] = json.loads((result.folder / "solution.json").read_text())["solutions"]
    assert best["objectives"] == solved.best.objectives
    assert "another solver" in cli("replay", result.folder, 0).stderr


@pytest.mark.no_reports
@pytest.mark.usefixtures("solved", "two_workers")
def test_programs_run_on_workers_and_are_reused_until_their_script_changes():
    common = {"tracking": False, "progress": False}
    assert experiments.run(written("good"), out="old", workers=1, **common).feasible
    assert experiments.run("old", reuse="old", **QUICK).reused_runs == 1
    with Path("solver.py").open("a") as file:
        file.write("# changed")
    assert experiments.run("grid.yaml", reuse="old", **QUICK).reused_runs == 0


@pytest.mark.usefixtures("solved")
def test_a_dry_run_shows_the_programs_and_starts_none():
    Path("solver.py").write_text(f"open({str(Path('started').absolute())!r}, 'w')")
    result = cli("run", written("good", "other"), "--dry-run", *QUICK_FLAGS)
    assert "solver.py good {instance} {solution} {seed}" in result.stdout
    assert "Use 6 seeds or 6 instances" in result.stdout
    assert not Path("started").exists()


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("hgs {instance}", "lacks {solution}"),
        ("hgs {solution} {timelimit}", "Did you mean {time_limit}?"),
        ("hgs '{solution}", "cannot be split"),
        (7, "cannot be split"),
    ],
)
def test_a_faulty_command_is_refused_with_its_line(command, message):
    file = written(algorithms=[{"command": command}], instance=str(example("lrp")))
    result = cli("run", file, *QUICK_FLAGS)
    assert (result.exit_code, message in result.stderr) == (2, True)
    assert "grid.yaml, line" in result.stderr


def test_a_run_is_not_reused_after_a_file_in_its_command_has_changed(solved):
    def grid(out, **more):
        entry = {"name": "own", "command": [sys.executable, "solver.py", "mode.txt", *words]}
        settings = {"algorithms": [entry], "seeds": 1, "time_limit": 5, **QUICK, **more}
        return experiments.grid("lrp", example("lrp"), out=out, **settings)

    words = ["{instance}", "{solution}", "{seed}", "{time_limit}"]
    Path("mode.txt").write_text("fast")
    grid("first")
    assert grid("same", reuse="first").reused_runs == 1
    Path("mode.txt").write_text("slow")
    assert grid("changed", reuse="first").reused_runs == 0
