from pathlib import Path

from problems import get_problem


def read(name, text, options=None):
    problem, path = get_problem(name), Path("instance")
    path.write_text(text)
    return problem, problem.read(path, problem.option_class.parse(options or {}))


def generated(name, seed, options=None, **settings):
    problem = get_problem(name)
    return read(name, problem.generate(seed, problem.generator_class(**settings)), options)
