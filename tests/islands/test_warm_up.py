import subprocess
import sys
from pathlib import Path

import pytest

KERNELS_LOADED_BY_A_SEARCH = """
from numba.core.dispatcher import Dispatcher

from islands import evolve
from tests.support import archipelago

search = archipelago(algorithm="memetic", generations=12, migration_interval=2)
search.warm_up()
load, late = Dispatcher.compile, []
Dispatcher.compile = lambda kernel, types: late.append(kernel.__name__) or load(kernel, types)
assert any(migration.admitted for migration in evolve(search).migrations)
print(late)
"""


@pytest.mark.slow
def test_no_kernel_is_compiled_on_the_time_of_a_search():
    command = [sys.executable, "-c", KERNELS_LOADED_BY_A_SEARCH]
    assert subprocess.check_output(command, cwd=Path(__file__).parents[2], text=True) == "[]\n"
