import os
import shutil
import subprocess
import sys

from tests.support import ROOT

PROGRAM = """
import numpy as np
from problems.jit.decorators import on_first_compilation
from problems.routing.neighbours import nearest_neighbours
with on_first_compilation(lambda: print("compiling")):
    print(nearest_neighbours(np.array([[0.0, 0], [1, 0], [0, 2]]), 1)[0, 0])
"""


def test_kernels_are_cached_until_any_source_changes(tmp_path):
    shutil.copytree(ROOT / "problems", tmp_path / "problems")

    def run():
        environment = os.environ | {"SKERRY_CACHE": str(tmp_path / "cache")}
        return subprocess.check_output([sys.executable, "-c", PROGRAM], env=environment).split()

    assert run() == [b"compiling", b"1"]
    assert run() == [b"1"]
    with (tmp_path / "problems" / "routing" / "selection.py").open("a") as file:
        file.write("# A change in another file.\n")
    assert run() == [b"compiling", b"1"]
