"""A problem with its options and the instances read for it."""

import hashlib
import inspect
import os
import tempfile
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from experiments.references import References, reference_values
from experiments.sources import Entry, Source, single_sources
from problems import InputError, Instance, Problem, get_problem
from problems.plugins import absolute_address, is_address


@dataclass(frozen=True)
class Case:
    source: Source
    """Of this instance alone, with absolute paths."""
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
        attachments = _sources_of(type(problem))
        _, shared = _options(problem, options or {}, home, attachments)
        cases: dict[str, Case] = {}
        for key, listed in (("instances", entries), ("test_instances", tests)):
            listed = [listed] if isinstance(listed, str | os.PathLike | Mapping) else listed
            for number, source in single_sources(listed, home, key):
                try:
                    given = {**(options or {}), **source.options}
                    parsed, recorded = _options(problem, given, home, attachments)
                    own = {option: recorded[option] for option in source.options}
                    case = _read(problem, source.model_copy(update={"options": own}), parsed)
                    identity = (
                        f"{source.path and Path(source.path).resolve()} {case.sha256} {recorded}"
                    )
                    if identity in cases:
                        raise InputError(
                            f"{case.origin}: this instance is named twice. Name it once."
                        )
                except InputError as error:
                    raise error.within("", key, number) from None
                cases[identity] = replace(case, tested=key == "test_instances")
        each = list(cases.values())
        for key, values in (("best_known", best_known), ("published", published)):
            each = _with_references(problem, each, key, values, home)
        return cls(problem, shared, tuple(each), attachments, title)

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
        return list(dict.fromkeys(note for instance in self.instances for note in instance.notes))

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


def _options(
    problem: Problem[Any], values: Mapping[str, Any], home: Path, attachments: dict[str, str]
) -> tuple[Any, dict[str, Any]]:
    """Parsed, and as they are recorded. The files that they name are added to `attachments`."""
    try:
        parsed = problem.option_class.parse(values, "option")
    except InputError as error:
        raise error.within("", "options") from None
    files = {key: home / value for key, value in parsed if isinstance(value, Path)}
    absolute = {key: path.absolute() for key, path in files.items()}
    # The problem's reader explains a file that is missing.
    attachments |= {str(path): _sha256(path) for path in absolute.values() if _is_there(path)}
    recorded = parsed.model_copy(update=absolute).model_dump(mode="json")
    return parsed.model_copy(update=files), recorded


def _read(problem: Problem[Any], source: Source, options: Any) -> Case:
    if source.path is not None:
        instance = problem.read(path := Path(source.path), options)
        absolute = source.model_copy(update={"path": str(path.absolute())})
        case = Case(absolute, _sha256(path), instance)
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
