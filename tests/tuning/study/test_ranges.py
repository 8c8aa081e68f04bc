from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from problems import InputError
from tests.tuning.support import PROBABILITIES, plan
from tuning.study.ranges import Choice, Span, restored


def test_a_parameter_with_a_value_is_not_searched():
    study = plan(search={"parameters": {"route_crossover": 0.5}})
    assert tuple(study.study.vary) == PROBABILITIES[1:]
    assert study.settings["parameters"]["route_crossover"] == 0.5


@pytest.mark.parametrize(
    ("name", "wanted", "dimension"),
    [
        ("route_mutation", "0.2..0.4", Span(0.2, 0.4, False, False)),
        ("route_mutation", {"low": 0.01, "log": True}, Span(0.01, 1, True, False)),
        ("population", "30 .. 60", Span(30, 60, True, True)),
        ("population", "30, 60,30", Choice((30, 60))),
        ("route_mutation", [0, "0.5"], Choice((0.0, 0.5))),
        ("route_mutation", 0.5, Choice((0.5,))),
        ("topology", "ring,star", Choice(("ring", "star"))),
    ],
)
def test_ranges_are_narrowed_and_stored(name, wanted, dimension):
    study = plan(vary={name: wanted})
    assert study.space.dimensions == {name: dimension}
    assert restored(study.study.vary[name]) == dimension
    assert plan(vary=study.study.vary).space == study.space


@given(st.floats(1e-3, 1e3), st.floats(1.01, 50), st.booleans(), st.floats(0, 1, exclude_max=True))
def test_a_draw_lies_in_its_range(low, ratio, log, share):
    for span in (Span(low, low * ratio, log, False), Span(1, 1 + round(low * ratio), log, True)):
        assert span.at(share) in span


def test_whole_numbers_are_drawn_equally_often():
    span = Span(2, 5, log=False, whole=True)
    assert Counter(span.at((n + 0.5) / 400) for n in range(400)) == dict.fromkeys(range(2, 6), 100)


@pytest.mark.parametrize(
    ("search", "study", "message"),
    [
        ({}, {"vary": ["populaton"]}, 'Did you mean "population"'),
        ({"parameters": {"elites": 2}}, {"vary": ["elites"]}, "both set and varied"),
        ({"migrants": 1}, {"vary": ["migrants"]}, "both set and varied"),
        ({"parameters": dict.fromkeys(PROBABILITIES, 0.5)}, {}, "has been given a value"),
        ({"parameters": {"population": 5}}, {"vary": ["elites"]}, "values that clash"),
        ({"islands": 1}, {"vary": ["topology"]}, "one island has no migration"),
        ({}, {"vary": {"route_mutation": "0.5..2"}}, "at most 1"),
        ({}, {"vary": {"route_mutation": "0.5..0.2"}}, "which is empty"),
        ({}, {"vary": {"route_mutation": "0:1"}}, "LOW..HIGH"),
        ({}, {"vary": {"route_mutation": [True]}}, "It takes numbers"),
        ({}, {"vary": {"route_mutation": []}}, "no values"),
        ({}, {"vary": {"route_mutation": {"lo": 0}}}, 'Did you mean "lo[wg]"'),
        ({}, {"vary": {"route_mutation": {"log": True}}}, "must start above 0"),
        ({}, {"vary": {"elites": "1..2.5"}}, "whole numbers"),
        ({}, {"vary": {"topology": "1..2"}}, "has no range"),
        ({}, {"vary": {"topology": ["rings"]}}, "Choose from: ring"),
        ({}, {"vary": {"migrants": "1..500"}}, "only 100 individuals"),
        ({}, {"max_runs": 1}, "one trial takes 2 runs"),
        ({}, {"tests": 1}, "no finalists"),
    ],
)
def test_a_study_that_cannot_work_is_refused(search, study, message):
    with pytest.raises(InputError, match=message):
        plan(search=search, **study)
