import pytest

from experiments.inputs.reader import read_inputs
from islands import Archipelago, Search, evolve
from problems import InputError
from tests.tuning.support import results
from tuning import Grid, GridPlan, tabulate


def plan(search=None, **grid):
    inputs = read_inputs("sv-pdptw", {"generate": {"requests": 5}, "count": 2})
    search = Search.parse({"generations": 10} | (search or {}))
    return GridPlan.build(inputs.problem, inputs.instances, search, Grid.parse(grid))


def test_each_algorithm_varies_what_it_has():
    own = {
        "algorithm": "paper",
        "name": "big",
        "parameters": {"crossover_rate": 1},
        "vary": {"islands": [2]},
    }
    grid = plan(
        {"parameters": {"tournament": 3}},
        algorithms=["paper", own, "memetic", "exact"],
        vary={"crossover_rate": ["0.5", 1]},
        seeds=[7, 3],
    )
    assert [setting.label for setting in grid.settings] == [
        "paper, crossover_rate=0.5",
        "paper, crossover_rate=1",
        "big, islands=2",
        "memetic",
        "exact",
    ]
    assert [s.search.parameters.get("tournament") for s in grid.settings] == [3, 3, 3, None, None]
    runs = []
    assert tabulate(grid, on_run=runs.append).runs == grid.most_runs == 4 * 2 * 2 + 2
    assert {run.seed for run in runs} == {3, 7}
    assert {run.stopped_by for run in runs if run.trial == 4} == {"optimal"}


def test_a_run_is_the_solve_of_its_seed_on_any_workers(two_workers):
    grid, local, remote = plan({"seed": 4}, algorithms=["paper", "memetic"], seeds=102), [], []
    tabulate(grid, on_run=local.append)
    tabulate(grid, two_workers, on_run=remote.append)
    assert results(local) == results(remote)
    assert {bool(run.trace) for run in local if run.repeat >= 100} == {False}
    for run in local[:4] + local[-4:]:
        search = grid.settings[run.trial].search.model_copy(update={"seed": 4 + run.repeat})
        solve = evolve(Archipelago.build(grid.problem, grid.instances[run.instance], search))
        assert solve.final.best.value == pytest.approx(run.value)
        assert (solve.generations, solve.stopped_by) == (run.generations, run.stopped_by)


@pytest.mark.parametrize(
    ("search", "grid", "message"),
    [
        ({}, {"vary": {"mutaton": [1]}}, 'Did you mean "mutation"'),
        ({"parameters": {"tournament": 2}}, {}, 'Unknown parameter "tournament"'),
        ({}, {"vary": {"generations": [1, 2]}}, "both set and varied"),
        ({}, {"vary": {"mutation": [0.5, 2]}}, "at most 1"),
        ({}, {"vary": {"mutation": []}}, "at least 1 item"),
        ({}, {"vary": {"mutation": [0.5, "0.5"]}}, "Two settings"),
        ({}, {"algorithms": ["paper", "paper"]}, "give each of the algorithms a name"),
        ({}, {"algorithms": [{"algorithm": "paper", "seed": 3}]}, "same seeds"),
        ({}, {"algorithms": [{"algoritm": "paper"}]}, 'Did you mean "algorithm"'),
        ({}, {"seeds": [1, 1]}, "twice"),
        (
            {},
            {"vary": {name: list(range(2, 200)) for name in ("effort", "population")}},
            "over 10,000",
        ),
    ],
)
def test_a_grid_that_cannot_work_is_refused(search, grid, message):
    with pytest.raises(InputError, match=message):
        plan(search, **grid)
