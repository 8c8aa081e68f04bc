import json
import signal
from pathlib import Path

import pytest

import experiments
from tests.problems.mcvrp.cases import file_of
from tests.support import QUICK, cli, example, launched, read_until

EXACT = ("--algorithm", "exact", "--no-tracking", "--out", "out")
TOO_HARD = {"sv-pdptw": {"requests": 40, "window": 10**5}, "mcvrp": {"customers": 30}}


def stored():
    return json.loads(Path("out/solution.json").read_text())


@pytest.mark.parametrize("name", TOO_HARD)
def test_a_proof_is_stored_checked_and_repeated(name):
    experiments.generate(name, settings={next(iter(TOO_HARD[name])): 5}, out="instance")
    result = cli("solve", name, "instance", *EXACT, "--islands", 2)
    assert (result.exit_code, stored()["optimal"]) == (0, True)
    assert "proven optimal" in result.stdout
    assert "makes no use of: islands" in result.stderr
    assert cli("check", name, "instance", "out").exit_code == 0
    again = experiments.run("out", **QUICK)
    assert again.optimal
    assert again.best.objectives == stored()["solutions"][0]["objectives"]


@pytest.mark.parametrize("name", TOO_HARD)
@pytest.mark.parametrize(
    ("flags", "limit"), [(("--time-limit", 0.3), "time"), (("--set", "memory_limit=2"), "memory")]
)
@pytest.mark.slow
def test_a_method_that_reaches_a_limit_says_so_and_does_not_claim_optimality(name, flags, limit):
    experiments.generate(name, settings=TOO_HARD[name], out="instance")
    result = cli("solve", name, "instance", *EXACT, *flags)
    assert f"{limit} limit reached before the proof was complete" in result.stdout
    assert "optimal" not in result.stdout
    assert (stored()["optimal"], stored()["stopped_by"]) == (False, limit)
    assert result.exit_code == (0 if stored()["solutions"] else 1)


@pytest.mark.parametrize("name", TOO_HARD)
@pytest.mark.slow
def test_ctrl_c_stops_an_exact_method_and_stores_its_result(name):
    experiments.generate(name, settings=TOO_HARD[name], out="instance")
    with launched("solve", name, "instance", *EXACT) as process:
        read_until(process.stderr, "solving exactly")
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    assert (stored()["optimal"], stored()["stopped_by"]) == (False, "interrupted")


def test_a_proof_of_infeasibility_is_bad_input():
    Path("instance").write_text(file_of([[60], [60], [60]], vehicles=2))
    result = cli("solve", "mcvrp", "instance", *EXACT)
    assert result.exit_code == 2
    assert "proven that no solution" in result.stderr


@pytest.mark.parametrize(
    ("command", "name", "message"),
    [("tune", "mcvrp", "nothing to tune"), ("solve", "md-pdptw", "Choose from: ")],
)
def test_exact_is_refused_where_it_makes_no_sense(command, name, message):
    result = cli(command, name, example(name), *EXACT)
    assert result.exit_code == 2
    assert message in result.stderr
