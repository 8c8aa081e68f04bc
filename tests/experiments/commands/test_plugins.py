import shutil
from pathlib import Path

import pandas as pd
import pytest

import experiments
from problems import plugins
from tests.support import EXAMPLE, QUICK, QUICK_FLAGS, ROOT, cli

PLUGIN = ROOT / "examples/plugin/repairman.py"
GREEDY = """
from problems.continuous_lrp.paper.algorithm import PaperAlgorithm

class Greedy(PaperAlgorithm):
    summary = "twice as eager"

    def evolve(self, population, generations):
        super().evolve(population, 2 * generations)
        population.generation -= generations
"""


def test_the_example_is_short():
    assert len(PLUGIN.read_text().splitlines()) < 150


def test_a_problem_from_a_file_is_solved_on_ray_and_checked_and_must_not_change(two_workers):
    Path("work").mkdir()
    shutil.copy(PLUGIN, "work/problems.py")
    cli("generate", "work/problems.py", "--out", "work/homes.txt")
    Path("work/job.yaml").write_text("problem: problems.py\ninstance: homes.txt\ngenerations: 200")
    local = experiments.run("work/job.yaml", **QUICK)
    on_ray = experiments.run(local.folder, workers=2, tracking=False, progress=False)
    assert on_ray.solutions == local.solutions
    assert cli("check", "work/problems.py:Repairman", "work/homes.txt", local.folder).exit_code == 0
    with Path("work/problems.py").open("a") as file:
        file.write("# edited\n")
    assert "+# edited" in cli("resume", local.folder, "--generations", 300).stderr


def test_entry_points_and_module_paths_are_found(tmp_path, monkeypatch, two_workers):
    (site := tmp_path / "site").mkdir()
    (site / "eager").mkdir()
    (site / "eager/__init__.py").write_text("from eager.inner import Greedy")
    (site / "eager/inner.py").write_text(GREEDY)
    shutil.copy(PLUGIN, site / "repairs.py")
    (site / "own-1.dist-info").mkdir()
    (site / "own-1.dist-info/METADATA").write_text("Metadata-Version: 2.1\nName: own\nVersion: 1\n")
    (site / "own-1.dist-info/entry_points.txt").write_text(
        "[skerry.problems]\nrepairman = repairs:Repairman\nbroken = absent:Nothing\n"
        "[skerry.algorithms]\ncontinuous-lrp.greedy = eager:Greedy\n"
    )
    monkeypatch.syspath_prepend(site)
    monkeypatch.setattr(plugins, "installed", plugins.installed.__wrapped__)
    listing = cli("list").stdout
    for words in ("repairman: visit", "Algorithm greedy: twice as eager", "broken: absent"):
        assert words in listing

    Path("beside.py").write_text(GREEDY)
    named = {"algorithm": "beside:Greedy", "name": "beside"}
    settings = {"generations": 10, "seeds": 1, "workers": 2, "tracking": False, "progress": False}
    algorithms = ["paper", "greedy", "eager.inner:Greedy", named]
    grid = experiments.grid("continuous-lrp", EXAMPLE, algorithms=algorithms, **settings)
    rows = pd.read_parquet(grid.folder / "runs").set_index("setting")
    assert dict(rows.offspring) == {"paper": 990, "greedy": 1980, "Greedy": 1980, "beside": 1980}


@pytest.mark.parametrize(
    ("old", "new", "address", "message"),
    [
        ("", "", "absent.py", "there is no such file"),
        ("", "", "own.py:Repairmen", 'Did you mean "Repairman"'),
        ("import math", "import math, absent", "own.py", "own.py, line 8: the plug-in cannot be"),
        ("def draw", "def sketch", "own.py", "lacks draw"),
        ("default_interval", "interval", "own.py", "lacks default_interval"),
        ("reversal:", "seed:", "own.py", 'the name "seed" is taken'),
    ],
)
def test_a_faulty_plugin_is_a_clear_error(old, new, address, message):
    Path("own.py").write_text(PLUGIN.read_text().replace(old, new, 1))
    result = cli("solve", address, EXAMPLE, *QUICK_FLAGS)
    assert result.exit_code == 2
    assert message in result.stderr
