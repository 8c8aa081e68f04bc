"""The readers and the checker, on good, bad and published files."""

import json
import re
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from problems import InputError, Solution, get_problem
from tests.problems.lrp.cases import prodhon, schneider
from tests.problems.lrp.damage import damaged

PROBLEM = get_problem("lrp")
PLAIN = prodhon([(3, 4), (3, 0), (9, 5)], [10, 15, 20], capacities=(30, 25))
PUBLISHED = """The objective is:
240
The running time is:
1.5
Location: 0(load: 25)
 Route 0(load: 25) 0 1
Location: 1(load: 20)
 Route 0(load: 20) 2
The actual cost is 240
"""


def read(text):
    Path("case").write_text(text)
    return PROBLEM.read(Path("case"), PROBLEM.option_class())


def judge(text, instance=None):
    instance = instance or read(PLAIN)
    return PROBLEM.judge(instance, PROBLEM.read_solution(instance, Path("plan"), text))


def test_schneiders_format_has_its_own_ids_and_whole_hundredths():
    instance = read(schneider())
    assert (instance.ids, instance.depot_ids) == (tuple("345678"), tuple("012"))
    solution = Solution(depots=[{"id": "0"}], routes=[{"depot": "0", "stops": [{"id": "3"}]}])
    assert PROBLEM.check(instance, solution).objectives == {"cost": 500 + 100 + 2 * 413}


def customer(**changes):
    return schneider(customers=[{"x": 0, "y": 0, "demand": 1} | changes])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (prodhon([(1, 1)], [31]), "demand 31 of customer 1 exceeds the vehicle capacity 30"),
        (customer(demand=9.5, index=7), "demand 9.5 of customer 7 exceeds the vehicle capacity 9"),
        (prodhon([(1, 1)], [20], capacities=(5, 15)), "exceeds the largest depot's capacity 15"),
        (prodhon([(1, 1)] * 3, [9] * 3, capacities=(10, 10)), "need 27 in all, but .* hold 20"),
        (schneider()[:-9], "line 1: this is not valid JSON"),
        ('{"solutions": []}', "this JSON is not an instance"),
        ("[" * 100_000, "nesting too deep"),
        ('{"depots": [], "depots": []}', 'the key "depots" 2 times'),
        (schneider(max_duration=5), 'Unknown key "max_duration".*\n.*use hdm-lrp'),
        (schneider(depots=[]), "The key depots is"),
        (schneider(depots=[[1, 2]]), 'entry 1 of "depots": this is not an object'),
        (schneider(depots=[{"x": 1, "y": 2}]), "The key costs is missing"),
        (schneider().replace('"index": 4', '"index": 3'), '2 "customers" have the index 3'),
        (customer(demand=-1), 'entry 1 of "customers": The key demand is -1'),
        (customer(demand=True), "a number is needed"),
        (customer(x=float("nan")), "The key x is nan"),
        (customer(demnd=1), 'Did you mean "demand"'),
        ("NAME : A-n32-k5", "expected the number of customers"),
        (prodhon([(0, 0)] * 10_000, [0] * 10_000, [(0, 0)] * 1001, [0] * 1001), "limit is 11,000"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_bad_or_infeasible_file_is_refused_with_the_cause(text, message):
    with pytest.raises(InputError, match=f"^case.*{message}"):
        read(text)


def test_decimals_that_just_fit_are_not_refused():
    assert read(prodhon([(1, 1)] * 2, [0.1, 0.2], [(0, 0)], [0.3])).ids == ("1", "2")


@given(st.sampled_from([PLAIN, schneider()]).flatmap(damaged))
def test_any_damage_gives_an_instance_or_a_clear_error(text):
    with suppress(InputError):
        instance = read(text)
        assert len(instance.ids) == len(instance.points) == len(instance.demands) > 0
        assert instance.demands.min() >= 0


@given(damaged(PUBLISHED))
def test_any_damage_to_a_solution_gives_a_verdict_or_a_clear_error(text):
    with suppress(InputError):
        verdict = judge(text)
        assert "cost" in verdict.objectives or not verdict.feasible


def test_a_valid_solution_passes():
    assert judge(PUBLISHED).passed


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (" 0 1\n", " 0\n", 'Customer "2" is not visited.'),
        (") 2\n", ") 2 2\n", 'Customer "3" is visited 2 times.'),
        (" 0 1\n", " 0 1 2\n", "Route 1 carries 45, over the vehicle capacity 30."),
        ("Location: 1(load: 20)\n", "", 'Depot "1" supplies 45, over its capacity 30.'),
        ("Location: 1", "Location: 0", 'Depot "1" is listed 2 times.'),
        ("Location: 1", "Location: 2", 'Depot "position 2" is not in the instance.'),
        (") 2\n", ") 3\n", 'Route 2 visits "position 3", which is not a customer.'),
        ("240", "239", "The solution states cost 239.0, but it is 240.0."),
    ],
)
def test_a_damaged_solution_is_rejected_with_the_cause(old, new, cause):
    verdict = judge(PUBLISHED.replace(old, new))
    assert cause in verdict.violations + verdict.misstatements


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("The objective", "Route", 'line 1: expected "The objective is:"'),
        (" 0 1\n", " 0 -1\n", "line 6: expected a depot or a route"),
        ("Location: 0(load: 25)\n", "", "line 5: expected a depot, found"),
        ("is 240", "is 241", "line 9: the cost is 241 here, but 240 at the top"),
    ],
)
def test_a_malformed_solution_is_refused_with_its_line(old, new, message):
    with pytest.raises(InputError, match=message):
        judge(PUBLISHED.replace(old, new))


def test_a_depot_must_be_open_and_in_its_place():
    instance = read(PLAIN)
    valid = json.loads(PROBLEM.read_solution(instance, Path("plan"), PUBLISHED).model_dump_json())
    moved = Solution(**valid | {"depots": [{"id": "1", "x": 3, "y": 3}]})
    assert PROBLEM.check(instance, moved).violations == (
        'Route 2 starts at depot "2", which is not open.',
        'Depot "1" is put at (3.0, 3.0), but it is at (0.0, 0.0).',
    )


def test_every_public_instance_is_read(public_data):
    folder = public_data / "lrp"
    paths = [*folder.glob("*/*.dat"), *folder.glob("*/*.json")]
    assert len([PROBLEM.read(path, PROBLEM.option_class()) for path in paths]) >= 84


def test_the_published_solutions_reproduce_their_cost_and_fail_without_a_stop(public_data):
    paths = list((public_data / "lrp" / "solutions").glob("*/*.txt"))
    assert len(paths) >= 83
    for path in paths:
        [source] = (public_data / "lrp" / path.parent.name).glob(f"{path.stem}.*")
        instance, text = PROBLEM.read(source, PROBLEM.option_class()), path.read_text()
        verdict = judge(text, instance)
        assert verdict.passed, (path, verdict)
        assert verdict.objectives["cost"] == pytest.approx(float(text.split()[3]), rel=5e-6)
        [cause] = judge(re.sub(r"\) [0-9]+ ", ") ", text, count=1), instance).violations
        assert "is not visited" in cause
