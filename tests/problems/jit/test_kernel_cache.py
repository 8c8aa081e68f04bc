import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from numba.core.dispatcher import Dispatcher

from problems.jit.dependencies import dependencies
from tests.support import ROOT

SOURCES = {
    "reader": "def read():\n    return 1\n",
    "constants": "BONUS = 100\n",
    "shapes": "from collections import namedtuple\nPair = namedtuple('Pair', 'first second')\n",
    "callee": """
from constants import BONUS
from problems.jit.decorators import inner
@inner
def with_bonus(value):
    return value + BONUS
""",
    "kernels": """
import callee, reader
from problems.jit.decorators import kernel
@kernel
def caller(pair):
    return callee.with_bonus(pair.first)
@kernel
def bystander(value):
    return value
""",
    "program": """
from kernels import bystander, caller
from problems.jit.decorators import on_first_compilation
from shapes import Pair
for function, argument in ((caller, Pair(first=1, second=2)), (bystander, 7)):
    with on_first_compilation(lambda: print("compiled", end=" ")):
        print(function(argument), end=" ")
""",
}


def run(cache="cache", **variables):
    environment = os.environ | {"SKERRY_CACHE": cache} | variables
    command = [sys.executable, "-B", "program.py"]
    return subprocess.check_output(command, env=environment, text=True).strip()


def edit(module, old, new):
    path = Path(f"{module}.py")
    path.write_text(path.read_text().replace(old, new))


@pytest.fixture
def program():
    for module, source in SOURCES.items():
        Path(f"{module}.py").write_text(source)


@pytest.mark.slow
def test_a_kernel_is_compiled_again_only_if_what_it_is_made_from_changes(program):
    assert run(NUMBA_BOUNDSCHECK="0") == "compiled 101 compiled 7"
    assert len(list(Path("cache/kernels").glob("*.nbc"))) == 2
    edit("reader", "1", "2  # No kernel calls this.")
    assert run(NUMBA_BOUNDSCHECK="0") == "101 7"
    assert run(NUMBA_BOUNDSCHECK="1") == "compiled 101 compiled 7"
    edit("callee", "value + BONUS", "-value + BONUS")
    assert run() == "compiled 99 7"
    edit("constants", "100", "200")
    assert run() == "compiled 199 7"
    edit("shapes", "first second", "second first")
    assert run() == "compiled 199 7"


@pytest.mark.slow
def test_kernels_run_without_a_folder_to_write_to(program):
    assert run(cache="reader.py") == "compiled 101 compiled 7"


def test_no_kernel_depends_on_a_reader_or_on_a_memory_address():
    sources = (ROOT / "problems").rglob("*.py")
    modules = [
        import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
        for path in sources
        if "@kernel" in path.read_text(encoding="utf-8")
    ]
    kernels = {each for m in modules for each in vars(m).values() if isinstance(each, Dispatcher)}
    lines = [line for each in kernels for line in dependencies(each.py_func)]
    assert any(line.startswith("problems.jit.rng.") for line in lines)
    unwanted = ("spreadsheets", "parsing", "formats", " at 0x")
    assert [line for line in lines if any(word in line for word in unwanted)] == []
