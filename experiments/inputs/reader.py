"""The first step of every run: reading the problem, its options and its instances."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from experiments.datasets.best_known import best_known_for
from experiments.datasets.index import options_of
from experiments.inputs.attachments import Attachments, sha256_of
from experiments.inputs.best_known import KnownValues, known_values
from experiments.inputs.instance_yaml import resolve_instance_yaml
from experiments.inputs.instances import Inputs, LoadedInstance
from experiments.inputs.objects import address_of_object
from experiments.inputs.options import parse_options, with_data_saved
from experiments.inputs.plugins import attach_source
from experiments.inputs.sources import InstanceSpec, Source, expand_sources
from experiments.inputs.warm_start import read_warm_start
from problems import InputError, Problem, get_problem
from problems.fitness.definition import FitnessProblem
from problems.routing.spreadsheets.options import CAPACITIES

ProblemSpec = str | type[Problem[Any]]
"""A name, the address of a plug-in, or a problem's class, as `problems.minimise` makes one."""


def read_inputs(
    problem_name: ProblemSpec,
    instances: InstanceSpec | Sequence[InstanceSpec],
    options: Mapping[str, Any] | None = None,
    base_dir: Path = Path(),
    *,
    tests: InstanceSpec | Sequence[InstanceSpec] = (),
    best_known: KnownValues = None,
    published: KnownValues = None,
    public_best_known: bool = False,
    public_options: bool = True,
    start: Any = None,
    title: str | None = None,
) -> Inputs:
    """Relative paths, of instances and in options, start from `base_dir`.

    With `public_best_known`, a public instance that is given no best known value gets its own.
    With `public_options`, it gets the options of its data set, unless they are given.
    """
    name = problem_name if isinstance(problem_name, str) else address_of_object(problem_name)
    problem, attachments = get_problem(name, base_dir), Attachments()
    attach_source(type(problem), attachments, problem.address)
    if instances is None:
        if not isinstance(problem, FitnessProblem):
            raise InputError(f"{problem.name} needs an instance. Name a file after the problem.")
        instances = {"generate": {}}
    with attachments.in_memory.rewording_errors():
        shared = with_data_saved(problem, options or {}, attachments.in_memory)
        recorded = parse_options(problem, shared, base_dir, attachments).recorded
        specs = {"instances": instances, "test_instances": tests}
        loaded = _load_all(problem, specs, shared, base_dir, attachments, public_options)
        warm_start = None
        if start is not None:
            warm_start = read_warm_start(start, problem, loaded[0].instance, base_dir, attachments)
    loaded = _with_given_values(problem, loaded, "best_known", best_known, base_dir)
    loaded = _with_given_values(problem, loaded, "published", published, base_dir)
    if public_best_known:
        loaded = [_with_value(each, "best_known", _public_value(problem, each)) for each in loaded]
    return Inputs(problem, recorded, tuple(loaded), attachments, title, warm_start)


def _load_all(
    problem: Problem[Any],
    specs: Mapping[str, InstanceSpec | Sequence[InstanceSpec]],
    shared: Mapping[str, Any],
    base_dir: Path,
    attachments: Attachments,
    public_options: bool,
) -> list[LoadedInstance]:
    """`specs` holds the instances by the key that lists them in a run file."""
    found: dict[str, LoadedInstance] = {}
    for key, listed in specs.items():
        for number, given in expand_sources(listed, base_dir, key, attachments.in_memory):
            try:
                source = resolve_instance_yaml(given, problem, shared)
                if public_options:
                    source = _with_public_options(problem, source, shared)
                instance_options = with_data_saved(problem, source.options, attachments.in_memory)
                options = parse_options(
                    problem, {**shared, **instance_options}, base_dir, attachments
                )
                names = [*instance_options]
                if options.recorded.get("load_unit") and set(CAPACITIES).intersection(names):
                    names.append("load_unit")  # A capacity such as "2 t" sets it.
                recorded = {"options": {name: options.recorded.get(name) for name in names}}
                each = _load(
                    problem, source.model_copy(update=recorded), options.for_reader, attachments
                )
                resolved_path = source.path and Path(source.path).resolve()
                if (identity := f"{resolved_path} {each.sha256} {options.recorded}") in found:
                    raise InputError(f"{each.origin}: this instance is named twice. Name it once.")
            except InputError as error:
                raise error.within("", key, number) from None
            found[identity] = replace(each, is_test=key == "test_instances")
    return list(found.values())


def _with_public_options(
    problem: Problem[Any], source: Source, shared: Mapping[str, Any]
) -> Source:
    public = options_of(problem.address, Path(source.path)) if source.path else {}
    unset = {name: value for name, value in public.items() if shared.get(name) is None}
    return source.model_copy(update={"options": unset | source.options})


def _load(
    problem: Problem[Any], source: Source, options: Any, attachments: Attachments
) -> LoadedInstance:
    text = None
    if source.path is not None:
        path = Path(source.path)
        instance, checksum = problem.read(path, options), sha256_of(path)
        source = source.model_copy(update={"path": attachments.in_memory.recorded_path(path)})
    else:
        settings = problem.generator_class.parse(source.generate or {}, "generator setting")
        text = problem.generate(source.seed, settings)
        with tempfile.TemporaryDirectory(prefix="skerry-") as folder:
            path = Path(folder) / f"{source.generated_name}.txt"
            path.write_text(text, encoding="utf-8", newline="\n")
            instance, checksum = problem.read(path, options), sha256_of(path)
    for other in instance.reading.other_files if instance.reading else ():
        attachments.add(other)
    if source.name:
        instance = replace(instance, name=source.name)
    return LoadedInstance(source, checksum, instance, text=text)


def _with_given_values(
    problem: Problem[Any],
    loaded: list[LoadedInstance],
    key: str,
    given: KnownValues,
    base_dir: Path,
) -> list[LoadedInstance]:
    if given is None:
        return loaded
    wanted = [(each.aliases, problem.goal(each.instance)) for each in loaded]
    values = known_values(key, given, base_dir, wanted, problem.objectives)
    return [_with_value(each, key, value) for each, value in zip(loaded, values, strict=True)]


def _public_value(problem: Problem[Any], each: LoadedInstance) -> float | None:
    known = best_known_for(problem, each.instance, each.source.path)
    return problem.goal(each.instance).measure_of(known.objectives) if known else None


def _with_value(each: LoadedInstance, key: str, value: float | None) -> LoadedInstance:
    """Set an instance's `best_known` or `published` value, unless it has one already."""
    if value is None or getattr(each.source, key) is not None:
        return each
    return replace(each, source=each.source.model_copy(update={key: value}))
