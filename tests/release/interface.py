"""Listing the installed Skerry's interface: Python names, settings, problems and commands."""

import ast
import inspect
import re
import tomllib
from collections.abc import Callable, Collection, Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

import pytest

import experiments
from problems import InputError, get_problem
from tests.release.command_line import command_group
from tests.release.listing import Listing
from tests.release.python_names import PACKAGES, describe, field_facts, simple
from tests.release.runs import PROBLEMS

_ROOT = Path(__file__).parents[2]
_VARIABLE = re.compile(r"\b(?:SKERRY|MLFLOW|RAY)_[A-Z_]+\b")


def list_interface(scratch: Path, pinned: Collection[str] = ()) -> Listing:
    """A name in `pinned` also counts if its module only imports it, or the docs leave it out."""
    values = dict(_public_values(pinned))
    listing = _settings(scratch) | _commands() | _environment(pinned)
    for name, value in values.items():
        listing |= describe(name, value, values.values())
    for name in PROBLEMS:
        listing |= _problem(name)
    return listing


def _public_values(pinned: Collection[str]) -> Iterator[tuple[str, Any]]:
    for package in map(import_module, (*PACKAGES, "tuning.analysis")):
        yield from ((f"{package.__name__}.{n}", getattr(package, n)) for n in package.__all__)
    yield "experiments.cli.main", import_module("experiments.cli").main
    parts = [f"{p.replace('-', '_')}.{part}" for p in PROBLEMS for part in ("instance", "genes")]
    for module in (import_module(f"problems.{part}") for part in ("testing", *parts)):
        defined = set(_defined_in(module))
        for key, value in vars(module).items():
            name = f"{module.__name__}.{key}"
            if name in pinned or (key in defined and not key.startswith("_")):
                yield name, value


def _defined_in(module: ModuleType) -> Iterator[str]:
    for node in ast.parse(inspect.getsource(module)).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            yield from (target.id for target in targets if isinstance(target, ast.Name))


def _settings(scratch: Path) -> Listing:
    """The names that no signature shows. The error for an unknown one lists those accepted."""
    instance, unknown = {"generate": {"customers": 5}}, {"zzz": 1}
    where = {"workers": 0, "tracking": False, "out": scratch / "unused"}

    def run_file(command: str) -> None:
        (file := scratch / "run.yaml").write_text(f"command: {command}\nzzz: 1\n")
        experiments.run(file, **where)

    calls = {
        "experiments.solve({})": lambda: experiments.solve("lrp", instance, **where, **unknown),
        "experiments.tune({})": lambda: experiments.tune("lrp", instance, **where, **unknown),
        "experiments.grid({})": lambda: experiments.grid("lrp", instance, **where, **unknown),
        "experiments.resume({})": lambda: experiments.resume(scratch, **unknown),
        "run file: {}": lambda: run_file("solve"),
        "run file: instances {}": lambda: experiments.grid("lrp", instance | unknown, **where),
        "run file: algorithms {}": lambda: experiments.grid(
            "lrp", instance, algorithms=[unknown], **where
        ),
    }
    return {
        form.format(name): {"passed_by": ["keyword"]}
        for form, call in calls.items()
        for name in _names_offered(call)
    }


def _names_offered(call: Callable[[], Any]) -> list[str]:
    with pytest.raises(InputError, match="zzz") as refusal:
        call()
    return re.findall(r"\w+", str(refusal.value).rpartition(": ")[2])


def _problem(name: str) -> Listing:
    problem, prefix = get_problem(name), f"problem {name}"
    listing = {
        prefix: {"objectives": list(problem.objectives), "default": problem.default_algorithm}
    }
    models = {"option": problem.option_class, "generator": problem.generator_class}
    kinds = {**problem.algorithms, **({"exact": problem.exact} if problem.exact else {})}
    models |= {f"algorithm {key}": kind.parameter_class for key, kind in kinds.items()}
    for part, model in models.items():
        listing[f"{prefix} {part}"] = {}
        for key, field in model.model_fields.items():
            facts = field_facts(field)
            if part == "algorithm memetic":  # Its defaults may change as it improves.
                facts.pop("default", None)
            listing[f"{prefix} {part} {key}"] = facts
    if paper := problem.algorithms.get("paper"):
        listing[f"{prefix} algorithm paper"] = {
            "default_generations": paper.default_generations,
            "default_interval": paper.default_interval,
        }
    return listing


def _commands() -> Listing:
    group = command_group()
    top = group.context_class(group, **group.context_settings)
    listing = _command("skerry", group, top)
    for name, command in group.commands.items():
        listing |= _command(f"skerry {name}", command, command.context_class(command, parent=top))
    project = tomllib.loads((_ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return listing | {"skerry": {"calls": project["scripts"]["skerry"]}}


def _command(name: str, command: Any, context: Any) -> Listing:
    """An argument is known by its position, and a flag by each of its spellings."""
    listing: Listing = {name: {}}
    position = 0
    for each in command.get_params(context):
        facts = {"type": "switch" if getattr(each, "is_flag", False) else each.bare_type()}
        facts |= {"repeats": True} if each.multiple or each.nargs == -1 else {}
        facts |= {"required": True} if each.required else {}
        facts |= simple("default", each.default) if each.default is not None else {}
        if each.param_type_name == "argument":
            listing[f"{name} #{(position := position + 1)}"] = facts
        else:
            listing |= {f"{name} {flag}": facts for flag in (*each.opts, *each.secondary_opts)}
    return listing


def _environment(pinned: Collection[str]) -> Listing:
    """The variables that the docs name and the code uses."""
    sources = (path for package in PACKAGES for path in (_ROOT / package).rglob("*.py"))
    documented = _variables_in((_ROOT / "docs").rglob("*.md"))
    return {name: {} for name in _variables_in(sources) if name in documented or name in pinned}


def _variables_in(paths: Iterator[Path]) -> set[str]:
    texts = (path.read_text(encoding="utf-8") for path in paths)
    return {f"environment {name}" for text in texts for name in _VARIABLE.findall(text)}
