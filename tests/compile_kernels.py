"""Fill the cache of compiled code, so that tests side by side do not each compile the same."""

import gc

from islands import Archipelago, Search
from problems import get_problem, problem_names
from tests.support import example

gc.set_threshold(100_000)  # As in the command: the compiler creates millions of objects.

for name in problem_names():
    problem = get_problem(name)
    instance = problem.read(example(name), problem.option_class())
    for algorithm in problem.algorithms:
        Archipelago.build(problem, instance, Search(algorithm=algorithm)).warm_up()
