import json
import os
import subprocess
from itertools import pairwise
from pathlib import Path

import pytest

import experiments
from experiments.exports.files import write_exports
from problems import InputError, get_problem
from problems.vrp.checker import check
from problems.vrp.formats.vroom.answer import ANSWER_FILE, parse_answer, vroom_files
from problems.vrp.instance import VrpInstance
from problems.vrp.solutions import solution_of
from tests.problems.vrp.formats.vroom.cases import (
    answer_of,
    random_plan,
    random_request,
    read,
    route_of,
)
from tests.support import ROOT

PEERS = ROOT / ".venv-peers" / "bin" / "python"
SOLVE_ALL = """
import sys, pathlib, vroom
for path in pathlib.Path(sys.argv[1]).glob("*.json"):
    vroom.Input.from_json(path).solve(1, 1).to_json(path.with_suffix(".answer"))
"""
TWO_JOBS = {
    "vehicles": [{"id": 0, "start_index": 0, "capacity": [1], "breaks": [{"id": 4}]}],
    "jobs": [{"id": n, "location_index": 1, "delivery": [1], "description": "é"} for n in (1, 2)],
    "matrix": [[0, 5], [6, 0]],
}


@pytest.fixture
def examples():
    if not (folder := os.environ.get("SKERRY_BENCHMARKS")):
        pytest.skip("needs SKERRY_BENCHMARKS")
    return Path(folder) / "vrp" / "vroom"


def test_the_documented_answer_passes_and_is_written_again_as_it_is(examples):
    request, answer = examples / "example_2.json", examples / "example_2_sol.json"
    [verdict] = experiments.check("vrp", request, answer)
    assert (verdict.passed, verdict.objectives) == (True, {"cost": 5461})
    instance = read(request.read_text())
    assert answer_of(instance, [route_of(instance, 0, [0, 1])]) == json.loads(answer.read_text())


def test_the_documented_request_without_matrices_is_read_with_a_speed(examples):
    instance = read((examples / "example_1.json").read_text(), speed=80)
    plan = [route_of(instance, 0, [0, 1]), route_of(instance, 1, [4, 5])]
    assert check(instance, solution_of(instance, plan)).feasible
    assert [task["id"] for task in answer_of(instance, plan)["unassigned"]] == [5, 6]


def test_an_answer_has_consistent_whole_times_and_reads_back():
    for seed in range(60):
        instance = read(random_request(seed))
        answer = answer_of(instance, random_plan(instance, seed))
        assert "." not in json.dumps(answer)
        for route in answer["routes"]:
            for one, two in pairwise(route["steps"]):
                left = one["arrival"] + one["waiting_time"] + one["setup"] + one["service"]
                assert two["arrival"] - left == two["duration"] - one["duration"] >= 0
            assert route["steps"][-1]["distance"] == route["distance"]
        verdict = check(instance, parse_answer(instance, Path(), answer))
        assert (verdict.feasible, verdict.objectives["cost"]) == (True, answer["summary"]["cost"])


def test_the_answer_is_among_the_files_of_a_plan(tmp_path):
    (path := tmp_path / "in.json").write_text(json.dumps(TWO_JOBS))
    instance = read(TWO_JOBS)
    solution = solution_of(instance, [route_of(instance, 0, [1])])
    write_exports(tmp_path, get_problem("vrp"), instance, solution)
    assert json.loads((tmp_path / ANSWER_FILE).read_bytes())["unassigned"] == [
        {"id": 1, "type": "job", "description": "é", "location_index": 1}
    ]
    for name in (ANSWER_FILE, "routes.csv"):
        [verdict] = experiments.check("vrp", path, tmp_path / name)
        assert (verdict.passed, verdict.objectives) == (True, {"cost": 5})


def test_other_sources_have_no_answer():
    own = read(TWO_JOBS)
    other = VrpInstance(
        name="", points=own.points, stops=own.stops, depots=own.depots, fleet=own.fleet
    )
    assert vroom_files(other, solution_of(other, [])) == {}
    assert parse_answer(own, Path(), {"solutions": []}) is None


@pytest.mark.parametrize(
    ("vehicle", "steps", "cost", "message"),
    [
        (0, [("job", 1), ("break", 4)], 6, "states cost 6.0, but it is 5"),
        (3, [("job", 1), ("break", 4)], 5, 'uses "3", which is not in the fleet'),
        (0, [("pickup", 1), ("break", 4)], 5, 'visits "pickup 1", which is not a stop'),
        (0, [("job", 1)], 5, 'without the break "4"'),
        (0, [("job", 1), ("job", 2), ("break", 4)], 5, "over its capacity 1"),
    ],
)
def test_a_wrong_answer_fails_the_check(vehicle, steps, cost, message):
    route = {"vehicle": vehicle, "steps": [{"type": kind, "id": n} for kind, n in steps]}
    instance = read(TWO_JOBS)
    solution = parse_answer(instance, Path(), {"summary": {"cost": cost}, "routes": [route]})
    verdict = get_problem("vrp").judge(instance, solution)
    assert message in " ".join((*verdict.violations, *verdict.misstatements))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"code": 2, "error": "Invalid jobs."}, "only VROOM's error: Invalid jobs"),
        ({"routes": [{"steps": []}]}, r'routes\[0\].vehicle: the key "vehicle" is missing'),
        ({"routes": [{"vehicle": 0, "steps": [{"type": "job"}]}]}, 'the key "id" is missing'),
    ],
)
def test_a_broken_answer_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        parse_answer(read(TWO_JOBS), Path(), data)


@pytest.mark.slow
@pytest.mark.skipif(not PEERS.exists(), reason="needs make peers")
def test_the_plans_of_vroom_pass_with_its_cost_and_priority(tmp_path):
    requests = [random_request(seed) for seed in range(100)]
    for number, request in enumerate(requests):
        (tmp_path / f"{number}.json").write_text(json.dumps(request))
    subprocess.run([PEERS, "-c", SOLVE_ALL, tmp_path], check=True)
    for number, request in enumerate(requests):
        instance, theirs = read(request), json.loads((tmp_path / f"{number}.answer").read_bytes())
        solution = parse_answer(instance, Path(), theirs)
        assert get_problem("vrp").judge(instance, solution).passed
        own = json.loads(vroom_files(instance, solution)[ANSWER_FILE])
        keys = {"priority", "unassigned", "setup", "service", "delivery", "pickup"}
        if all(kind.pace == 1 for kind in instance.fleet):
            keys |= {"cost", "duration"}
        assert all(own["summary"].get(key) == theirs["summary"].get(key) for key in keys)
