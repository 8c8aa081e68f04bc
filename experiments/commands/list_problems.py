"""`skerry list`: the problems, with their options, algorithms and parameters."""

from collections.abc import Iterator
from typing import Any

from experiments.formatting import aligned
from problems import InputError, Parameters, Problem, TuningRange, get_problem, problem_names
from problems.exact import EXACT
from problems.validation import Validated, allowed_values


def describe(problem: str | None = None) -> str:
    """List one problem, or all, with its options, algorithms, parameters and generator."""
    if problem:
        return "\n\n".join(_description(get_problem(problem)))
    parts: list[str] = []
    for name in problem_names():
        try:
            parts += _description(get_problem(name))
        except InputError as error:  # One broken plug-in should not hide the rest.
            parts.append(f"{name}: {error}")
    return "\n\n".join(parts)


def _description(problem: Problem[Any]) -> Iterator[str]:
    yield f"{problem.name}: {problem.summary}\n  Minimises: {', '.join(problem.objectives)}"
    yield from _section("Options (--option)", problem.option_class)
    for name in problem.algorithm_names:
        algorithm = problem.algorithm(name)
        default = "the default; " if name == problem.default_algorithm else ""
        heading = (
            f"Algorithm {name}: {algorithm.summary}\n"
            f"  ({default}{algorithm.default_generations:,} generations{algorithm.default_scale}, "
            f"migrating at least every {algorithm.default_interval:,})\n"
            "  Parameters (--set); skerry tune searches those with *, and others with --vary"
        )
        yield from _section(heading, algorithm.parameter_class)
    if problem.exact:
        heading = f"Algorithm {EXACT}: {problem.exact.summary}\n  Parameters (--set)"
        yield from _section(heading, problem.exact.parameter_class)
    yield from _section("Generator (skerry generate --set)", problem.generator_class)


def _section(heading: str, model: type[Validated]) -> Iterator[str]:
    ranges = model.tuning_ranges() if issubclass(model, Parameters) else {}
    rows = []
    for name, field in model.model_fields.items():
        tuning_range = ranges.get(name)
        star = " *" if tuning_range and tuning_range.by_default else ""
        default = "" if field.default is None else f"={field.default}"
        limits = allowed_values(field)
        if (
            isinstance(tuning_range, TuningRange)
            and limits != f"at least {tuning_range.low:g} and at most {tuning_range.high:g}"
        ):
            limits += f"; tuned from {tuning_range.low:g} to {tuning_range.high:g}"
        rows.append((f"{name}{default}{star}", field.description or ""))
        if limits:
            rows.append(("", f"({limits})"))
    if rows:
        yield f"  {heading}:\n{aligned(rows, indent='    ')}"
