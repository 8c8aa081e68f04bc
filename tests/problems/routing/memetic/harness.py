from pathlib import Path

from islands import Archipelago, Search, evolve
from problems import get_problem


def read(name, text, options=None):
    problem, path = get_problem(name), Path("instance")
    path.write_text(text)
    return problem, problem.read(path, problem.option_class.parse(options or {}))


def generated(name, seed, options=None, **settings):
    problem = get_problem(name)
    return read(name, problem.generate(seed, problem.generator_class(**settings)), options)


def solutions(problem, instance, generations=40, **settings):
    search = Search(generations=generations, islands=1, record_every=generations, **settings)
    archipelago = Archipelago.build(problem, instance, search)
    found = archipelago.checked_solutions(evolve(archipelago).final.elite)
    assert all(solution.feasible for solution in found)
    return found
