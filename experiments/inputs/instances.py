"""A problem with its options and the instances read for it."""

import hashlib
import inspect
import os
import tempfile
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self, get_args

from experiments.datasets.best_known import best_known_for
from experiments.inputs.best_known import References, reference_values
from experiments.inputs.in_memory import Luggage, is_table_data
from experiments.inputs.instance_yaml import resolved
from experiments.inputs.sources import Entry, Source, single_sources
from experiments.inputs.warm_start import Start
from problems import InputError, Instance, Problem, get_problem
from problems.plugins import absolute_address, is_address


@dataclass(frozen=True)
class Case:
    source: Source
    """Of this instance alone, with paths that are absolute or lie in the run's folder."""
    sha256: str
    instance: Instance
    tested: bool = False
    """Whether a study only tests on it."""
    text: str | None = None
    """Of a generated instance."""

    @property
    def origin(self) -> str:
        return self.source.path or self.source.generated_name

    @property
    def aliases(self) -> list[str]:
        """By which a table may name it."""
        return list(dict.fromkeys([self.instance.name, Path(self.origin).name, self.origin]))


@dataclass(frozen=True)
class Cases:
    problem: Problem[Any]
    options: dict[str, Any]
    each: tuple[Case, ...]
    """Test instances come last."""
    attachments: dict[str, str]
    """The files that options name and those of plug-ins, with their checksums."""
    given_title: str | None = None
    luggage: Luggage = field(default_factory=Luggage)
    start: Start | None = None

    @classmethod
    def read(
        cls,
        name: str,
        entries: Entry | Sequence[Entry],
        options: Mapping[str, Any] | None,
        home: Path = Path(),
        *,
        tests: Entry | Sequence[Entry] = (),
        best_known: References = None,
        published: References = None,
        title: str | None = None,
    ) -> Self:
        """Relative paths, of instances and in options, start from `home`."""
        problem = get_problem(name, home)
        cases = cls(problem, {}, (), _sources_of(type(problem)), title)
        each: dict[str, Case] = {}
        with cases.luggage.rewording_faults():
            given = cases._packed(options or {})
            shared = cases._options(given, home)[1]
            for key, listed in (("instances", entries), ("test_instances", tests)):
                for number, source in single_sources(_listed(listed), home, key, cases.luggage):
                    try:
                        identity, case = cases._case(resolved(source, problem, given), given, home)
                        if identity in each:
                            message = f"{case.origin}: this instance is named twice. Name it once."
                            raise InputError(message)
                    except InputError as error:
                        raise error.within("", key, number) from None
                    each[identity] = replace(case, tested=key == "test_instances")
        found = list(each.values())
        for key, values in (("best_known", best_known), ("published", published)):
            found = _with_references(problem, found, key, values, home)
        return replace(cases, options=shared, each=tuple(found))

    def _case(self, source: Source, shared: Mapping[str, Any], home: Path) -> tuple[str, Case]:
        """Also return what tells it from other cases."""
        parsed, recorded = self._options({**shared, **self._packed(source.options)}, home)
        own = {option: recorded.get(option) for option in source.options}
        case = _read(self.problem, source.model_copy(update={"options": own}), parsed, self.luggage)
        return f"{source.path and Path(source.path).resolve()} {case.sha256} {recorded}", case

    def _packed(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """With files in the place of tables and matrices in memory."""
        values = dict(options)
        for name, own in self.problem.option_class.model_fields.items():
            value = values.get(name)
            takes_a_file = Path in (own.annotation, *get_args(own.annotation))
            if takes_a_file and (is_table_data(value) or isinstance(value, list | tuple)):
                is_matrix = name in ("distances", "times")
                pack = self.luggage.pack_matrix if is_matrix else self.luggage.pack_table
                values[name] = pack(name, value)
        return values

    def _options(self, values: Mapping[str, Any], home: Path) -> tuple[Any, dict[str, Any]]:
        """Parsed, and as they are recorded. The files that they name become attachments."""
        try:
            parsed = self.problem.option_class.parse(values, "option")
        except InputError as error:
            raise error.within("", "options") from None
        files = {key: home / value for key, value in parsed if isinstance(value, Path)}
        # The problem's reader explains a file that is missing.
        recorded = {
            key: self.attach(path) if _is_there(path) else str(path.absolute())
            for key, path in files.items()
        }
        fields = self.problem.option_class.model_fields
        unset = {key for key, value in parsed if value is None and fields[key].default is None}
        stated = parsed.model_dump(mode="json", exclude=unset)
        return parsed.model_copy(update=files), stated | recorded

    def attach(self, path: Path) -> str:
        """Record a further input's checksum, and return its path as a run file has it."""
        self.attachments[recorded := self.luggage.recorded(path)] = _sha256(path)
        return recorded

    def with_best_known(self) -> Self:
        """Give the public instances their values, unless they have been given others."""
        each = []
        for case in self.each:
            if case.source.best_known is None and (
                known := best_known_for(self.problem, case.instance)
            ):
                value = self.problem.goal(case.instance).measure_of(known.objectives)
                case = replace(case, source=case.source.model_copy(update={"best_known": value}))
            each.append(case)
        return replace(self, each=tuple(each))

    @property
    def shown_options(self) -> dict[str, Any]:
        """With those of a lone instance."""
        return self.options | (self.each[0].source.options if len(self.each) == 1 else {})

    @property
    def checksums(self) -> dict[str, str]:
        return {case.origin: case.sha256 for case in self.each} | self.attachments

    @property
    def reference_points(self) -> list[dict[str, float]]:
        """Of each instance, by objective; none unless the goal is a front."""
        references = (self.problem.goal(instance).reference for instance in self.instances)
        return [
            dict(zip(self.problem.objectives, map(float, reference), strict=True))
            for reference in references
            if reference is not None
        ]

    @property
    def instances(self) -> list[Instance]:
        return [case.instance for case in self.each]

    @cached_property
    def names(self) -> list[str]:
        """The instances' names. Namesakes are told apart by group, options, path or number."""
        names = [instance.name for instance in self.instances]
        for tell_apart in (
            lambda name, case, _: _qualified(name, case.source),
            lambda _, case, __: _qualified(case.origin, case.source),
            lambda name, _, number: f"{name} #{number}",
        ):
            times = Counter(names)
            names = [
                name if times[name] == 1 else tell_apart(name, case, number)
                for number, (name, case) in enumerate(zip(names, self.each, strict=True), start=1)
            ]
        return names

    @property
    def title(self) -> str:
        own = sum(not case.tested for case in self.each)
        return self.given_title or (self.names[0] if own == 1 else f"{own} instances")

    @property
    def notes(self) -> list[str]:
        notes = (self.luggage.reworded(note) for each in self.instances for note in each.notes)
        return [*dict.fromkeys(notes), *(self.start.notes if self.start else ())]

    def with_plugins(self, settings: Mapping[str, Any], home: Path) -> dict[str, Any]:
        """Load the algorithms that settings name by a path, and make those paths absolute.

        Their files become attachments.
        """
        own = dict(settings)
        if isinstance(name := own.get("algorithm"), str) and self._is_plugin(name):
            own["algorithm"] = name = absolute_address(name, home)
            self.attachments.update(_sources_of(self.problem.algorithm(name)))
        if isinstance(islands := own.get("island_parameters"), Mapping):
            own["island_parameters"] = {
                number: self.with_plugins(values, home) if isinstance(values, Mapping) else values
                for number, values in islands.items()
            }
        return own

    def _is_plugin(self, name: str) -> bool:
        installed = name in self.problem.algorithm_names and name not in self.problem.algorithms
        return installed or is_address(name)

    def only(self, number: int) -> Self:
        return replace(self, each=(replace(self.each[number], tested=False),), given_title=None)


def _sources_of(kind: type) -> dict[str, str]:
    """The file of a plug-in's class."""
    path = Path(inspect.getfile(kind)).absolute()
    return {} if kind.__module__.startswith("problems.") else {str(path): _sha256(path)}


def _qualified(name: str, source: Source) -> str:
    detail = source.group or ", ".join(f"{key}={value}" for key, value in source.options.items())
    return f"{name} ({detail})" if detail else name


def _listed(entries: Entry | Sequence[Entry]) -> Sequence[Entry]:
    if isinstance(entries, str | os.PathLike | Mapping) or not isinstance(entries, Iterable):
        return [entries]
    is_frame = is_table_data(entries) and not isinstance(entries, Sequence)
    return [entries] if is_frame else list(entries)


def _read(problem: Problem[Any], source: Source, options: Any, luggage: Luggage) -> Case:
    if source.path is not None:
        instance = problem.read(path := Path(source.path), options)
        case = Case(
            source.model_copy(update={"path": luggage.recorded(path)}), _sha256(path), instance
        )
    else:
        settings = problem.generator_class.parse(source.generate or {}, "generator setting")
        text = problem.generate(source.seed, settings)
        with tempfile.TemporaryDirectory(prefix="skerry-") as folder:
            path = Path(folder) / f"{source.generated_name}.txt"
            path.write_text(text, encoding="utf-8", newline="\n")
            case = Case(source, _sha256(path), problem.read(path, options), text=text)
    return replace(case, instance=replace(case.instance, name=source.name)) if source.name else case


def _with_references(
    problem: Problem[Any], cases: list[Case], key: str, given: References, home: Path
) -> list[Case]:
    """An instance's own value stands."""
    if given is None:
        return cases
    asked = [(case.aliases, problem.goal(case.instance)) for case in cases]
    values = reference_values(key, given, home, asked, problem.objectives)
    return [
        replace(case, source=case.source.model_copy(update={key: value}))
        if getattr(case.source, key) is None
        else case
        for case, value in zip(cases, values, strict=True)
    ]


def _is_there(path: Path) -> bool:
    return os.access(path, os.R_OK) and not path.is_dir()


def _sha256(path: Path) -> str:
    if not path.is_file():
        raise InputError(f"{path}: a pipe cannot be read again to repeat a run. Save it as a file.")
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
