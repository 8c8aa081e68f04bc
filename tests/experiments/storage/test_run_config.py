from pathlib import Path

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from experiments.commands.configure import load_job
from problems import InputError
from tests.support import EXAMPLE, cli

HEAD = f"problem: continuous-lrp\ninstance: {EXAMPLE}\n"
BOMB = "a: &a [1,1,1,1,1,1,1,1,1]\n" + "".join(
    f"{new}: &{new} [{','.join([f'*{old}'] * 9)}]\n"
    for old, new in zip("abcdefghi", "bcdefghij", strict=True)
)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("ilands: 2", 'line 3: Unknown key "ilands". Did you mean "islands"?'),
        ("seed: 1\ntrails: 3", 'line 4: Unknown key "trails". Did you mean "trials"?'),
        ("command: solve\nseeds: 3", 'line 4: The key "seeds" belongs to the command grid'),
        ("command: tuen", "line 3: The key command is 'tuen'"),
        ("workers: 2", "line 3: workers has no effect on the result"),
        ("parameters:\n  effort: 1\n  mutaton: 1", 'line 5: Unknown parameter "mutaton". Did you'),
        ("options:\n  depot_cst: 1", 'line 4: Unknown option "depot_cst". Did you mean'),
        ("seed: 1\nislands: 0", "line 4: The setting islands is 0"),
        ("trials: 2\nvary:\n  effort:\n  mutaton:", 'line 6: Unknown parameter to vary "mutaton"'),
        (
            "trials: 2\nvary:\n  effort:\n    low: 1\n    hihg: 2",
            "line 7: Unknown key of the range",
        ),
        ("seeds: 2\nvary:\n  effort: [1]\n  mutaton: [1]", 'line 6: Unknown parameter "mutaton"'),
        ("algorithms:\n- paper\n- memtic", 'line 5: Unknown continuous-lrp algorithm "memtic"'),
        (
            "algorithms:\n- {algorithm: paper, parameters: {population: 9}}\n"
            "- algorithm: memetic\n  parameters:\n    population: -1",
            "line 7: The parameter population is -1",
        ),
        ("algorithms:\n- paper\n- name: b\n  ilands: 2", 'line 6: Unknown setting "ilands"'),
        ("test_instances:\n- absent.dat", "line 4: work/absent.dat: there is no such file"),
        ("test_instances:\n- paht: a.dat", 'line 4: Unknown key of an instance "paht"'),
        ("test_instances: '*.none'", "line 3: work/*.none: no file matches"),
        (
            "test_instances: ${SKERRY_UNSET}/a",
            "line 3: ${SKERRY_UNSET}/a: the variable SKERRY_UNSET",
        ),
        ("seeds: 1\nbest_known:\n  continous-lrp: 3", "line 5: Unknown instance in best_known"),
        ("seeds: 1\nbest_known: absent.csv", "line 4: work/absent.csv: there is no such file"),
        ("quick:\n  ilands: 2", 'line 4: Unknown key "ilands"'),
        ("seed: 1\nseed: 2", 'line 4: the key "seed" is given twice'),
        ("seed: [1", "Correct the YAML"),
        ("format: 2", "Upgrade Skerry"),
        ("instances: [a, b]", "Give either instance"),
        ("3: 4", 'line 3: Unknown key "3"'),
        ("seed: &own [*own]", "line 3: the file is too large"),
        (BOMB, "the file is too large"),
    ],
)
def test_an_error_names_its_line(lines, message):
    Path("work").mkdir()
    Path("work/job.yaml").write_text(HEAD + lines)
    result = cli("run", "work/job.yaml")
    assert result.exit_code == 2
    assert result.stderr.startswith("Error: work/job.yaml")
    assert message in result.stderr


def test_all_misspelt_keys_are_listed_even_those_that_are_needed():
    Path("job.yaml").write_text("problm: lrp\n\ninstanse: a.dat\n")
    first, second = cli("run", "job.yaml").stderr.splitlines()
    assert 'line 1: Unknown key "problm". Did you mean "problem"?' in first
    assert 'line 3: Unknown key "instanse". Did you mean "instance"?' in second


def test_the_quick_form_replaces_keys_and_has_its_own_lines():
    Path("job.yaml").write_text(HEAD + "seed: 1\nislands: 3\nquick:\n  seed: null\n  islands: 0")
    assert load_job(Path("job.yaml"))[1].settings["islands"] == 3
    assert "line 7: The setting islands is 0" in cli("run", "job.yaml", "--quick").stderr
    Path("job.yaml").write_text(HEAD)
    assert 'no section "quick"' in cli("run", "job.yaml", "--quick").stderr


VALID = [
    {"trials": 2, "vary": {"effort": {"low": 1, "high": 2}, "migrants": [1, 2]}, "best_known": 2},
    {"algorithms": ["paper", {"algorithm": "memetic", "name": "b", "vary": {"effort": [1]}}]}
    | {"vary": {"islands": [1, 2]}, "seeds": [1, 2], "published": {"small": 3}},
    {"tuned": None, "parameters": {"effort": 1}, "quick": {"seed": 2}},
]
ODD_VALUES = st.recursive(
    st.sampled_from([None, True, 0, -1, 2.5, "", "a", "1..2", "paper", "\0", float("inf")]),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(
            st.sampled_from(["a", 1, None, "low", "path", "parameters", "tuned"]), inner, max_size=2
        )
    ),
    max_leaves=3,
)


@settings(max_examples=400)
@given(st.sampled_from(VALID), st.data(), ODD_VALUES)
@pytest.mark.slow
def test_any_value_anywhere_gives_a_job_or_a_clear_error(extra, data, odd):
    instances = [{"generate": {"customers": 5}, "name": "small", "options": {"depot_cost": 1}}]
    content = yaml.safe_load(
        yaml.dump({"problem": "continuous-lrp", "instances": instances} | extra)
    )
    container = content
    while True:
        key = data.draw(
            st.sampled_from(
                list(container) if isinstance(container, dict) else range(len(container))
            )
        )
        if not isinstance(container[key], dict | list) or data.draw(st.booleans()):
            break
        container = container[key]
    container[key] = odd
    Path("job.yaml").write_text(yaml.dump(content, sort_keys=False))
    try:
        outcome = load_job(Path("job.yaml"))[1].inputs.problem.name
    except InputError as error:
        outcome = str(error)
    assert outcome.startswith(("continuous-lrp", "job.yaml"))
