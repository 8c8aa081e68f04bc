"""What a problem and its algorithms give to the rest of Skerry."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

import numpy as np

from problems import plugins
from problems.errors import InputError, unknown
from problems.exact import EXACT, ExactMethod
from problems.goal import Goal
from problems.parameters import Parameters
from problems.population import Array, Population
from problems.sheet import Sheet
from problems.solution import Solution
from problems.validation import Validated

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, eq=False)
class Instance:
    """The data of one case. Each problem adds its own fields."""

    name: str
    notes: tuple[str, ...] = ()
    """What the user should know about how the file was understood."""


@dataclass(frozen=True)
class Verdict:
    """What a checker found. An objective that cannot be worked out is left out."""

    objectives: dict[str, float]
    violations: tuple[str, ...]
    misstatements: tuple[str, ...] = ()
    """The objectives that the solution states wrongly. `Problem.judge` fills this in."""

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def passed(self) -> bool:
        return not (self.violations or self.misstatements)


InstanceT = TypeVar("InstanceT", bound=Instance)
ParametersT = TypeVar("ParametersT", bound=Parameters)


class Algorithm(ABC, Generic[InstanceT, ParametersT]):
    """A way to evolve a population. It keeps no state between calls, and reads no clock."""

    summary: ClassVar[str]
    parameter_class: ClassVar[type[Parameters]]
    default_generations: ClassVar[int]
    default_scale: ClassVar[str] = ""
    """If `usual_generations` grows with the instance: what `default_generations` is meant for."""
    default_interval: ClassVar[int]
    """Generations between migrations: enough for a round trip to the workers not to matter."""

    plans_ahead: ClassVar[bool] = False
    """Whether `evolve` fits its search to `Population.horizon`."""

    def __init__(self, instance: InstanceT, parameters: ParametersT) -> None:
        self.instance = instance
        self.parameters = parameters

    @property
    @abstractmethod
    def size(self) -> int:
        """Individuals in a population."""

    @property
    def usual_generations(self) -> int:
        """The budget of a search that is given none."""
        return self.default_generations

    @property
    def stops_itself(self) -> bool:
        """Whether `evolve` has a stopping rule of its own, and may set `converged_at`."""
        return False

    @abstractmethod
    def create(self, seed: np.random.SeedSequence) -> Population:
        """Make generation 0."""

    @abstractmethod
    def evolve(self, population: Population, generations: int) -> None:
        """Advance in place, keeping the best in the rows or the archive.

        Two short calls equal one long one. `population.generation` always goes up by
        `generations`, even if the search has converged and makes no more children.
        """


class Problem(ABC, Generic[InstanceT]):
    """A kind of case: its files, its rows of genes, its rules and its algorithms."""

    name: ClassVar[str]
    summary: ClassVar[str]
    objectives: ClassVar[tuple[str, ...]]
    algorithms: ClassVar[Mapping[str, type[Algorithm[Any, Any]]]]
    """By name; the first is the default."""
    exact: ClassVar[type[ExactMethod[Any, Any]] | None] = None
    option_class: ClassVar[type[Validated]] = Validated
    """An option that names a file has the type `Path`, so that runs can record it."""
    generator_class: ClassVar[type[Validated]] = Validated

    found_at: str | None = None
    """Of a plug-in: how it was named."""

    @property
    def address(self) -> str:
        """By which `get_problem` finds it again."""
        return self.found_at or self.name

    @property
    def algorithm_names(self) -> list[str]:
        """Its own, and then those of installed plug-ins."""
        points = (name.rpartition(".") for name in plugins.installed(plugins.ALGORITHMS))
        return list({**self.algorithms, **{own: None for of, _, own in points if of == self.name}})

    @property
    def default_algorithm(self) -> str:
        return next(iter(self.algorithms))

    def algorithm(self, name: str) -> type[Algorithm[Any, Any]]:
        if name == EXACT and self.exact:
            raise InputError(
                "The algorithm exact has no population to evolve and nothing to tune. "
                f"Use it with solve, or choose from: {', '.join(self.algorithms)}.",
                key=("algorithm",),
            )
        if name in self.algorithms:
            return self.algorithms[name]
        if name not in self._plugged:
            self._plugged[name] = self._plug_in(name)
        return self._plugged[name]

    def vet(self, address: str, kind: type[Algorithm[Any, Any]]) -> None:
        """Raise `InputError` if a user's algorithm lacks what the rest of Skerry counts on."""
        needs = ("summary", "parameter_class", "default_generations", "default_interval")
        if missing := sorted(
            [*kind.__abstractmethods__, *(n for n in needs if not hasattr(kind, n))]
        ):
            raise InputError(f"{address} lacks {', '.join(missing)}. Define them in its class.")
        plugins.check_names(address, self.objectives, kind.parameter_class)

    @cached_property
    def _plugged(self) -> dict[str, type[Algorithm[Any, Any]]]:
        """These travel with the problem, since a worker could not look them up."""
        return {}

    def _plug_in(self, name: str) -> type[Algorithm[Any, Any]]:
        address = plugins.installed(plugins.ALGORITHMS).get(f"{self.name}.{name}")
        try:
            if not (address or plugins.is_address(name)):
                known = [*self.algorithm_names, *([EXACT] if self.exact else [])]
                raise InputError(unknown(f"{self.name} algorithm", name, known))
            kind = plugins.load(address or name, Algorithm, ())  # type: ignore[type-abstract]
            self.vet(name, kind)
        except InputError as error:
            raise error.within("", "algorithm") from None
        return kind

    def size(self, instance: InstanceT) -> int:
        """The stops in a row of genes, by which too large a population is refused; 0 if unknown."""
        return 0

    def goal(self, instance: InstanceT) -> Goal:
        """By default, the one solution that is best by each objective in turn."""
        return Goal(self.objectives[0], tuple(range(len(self.objectives))))

    @abstractmethod
    def read(self, path: Path, options: Any) -> InstanceT:
        """Read a file, given an `option_class`. Raise `InputError` if it is bad or hopeless."""

    def read_solution(self, instance: InstanceT, path: Path, text: str) -> Solution | None:
        """Parse a solution in the format of the problem's benchmarks; None if it has none.

        Raise `InputError` if the text cannot be parsed. Leave broken rules to the checker.
        """
        return None

    def write_solution(self, instance: InstanceT, solution: Solution) -> str | None:
        """The text of a solution in that format; None if there is none, or it cannot say this."""
        return None

    @abstractmethod
    def generate(self, seed: int, settings: Any) -> str:
        """Return the text of a random instance file, given a `generator_class`."""

    @abstractmethod
    def decode(self, instance: InstanceT, genes: Array) -> Solution:
        """Turn one row into depots and routes. The checker supplies the objectives."""

    def encode(self, instance: InstanceT, solution: Solution) -> Array | None:
        """Turn a feasible solution into a row, for a search to start from; None if it cannot."""
        return None

    def sheet(self, instance: InstanceT, solution: Solution) -> Sheet:
        """The rows of a route sheet, for a solution whose ids are all the instance's."""
        return Sheet.of(solution)

    def traits(self, genes: Array) -> Array:
        """Describe each row so that copies of a solution are equal, and near copies nearly so.

        Islands use this to refuse copies and to measure diversity. Override it if a solution
        can be written as more than one row.
        """
        return genes

    @abstractmethod
    def check(self, instance: InstanceT, solution: Solution) -> Verdict:
        """Judge a solution in plain Python, sharing no code with the kernels."""

    @abstractmethod
    def draw(self, axes: Axes, instance: InstanceT, solution: Solution) -> None:
        """Draw a map of a solution."""

    def judge(self, instance: InstanceT, solution: Solution) -> Verdict:
        """Check a solution and the objectives that it states, to the cent or to six digits."""
        verdict = self.check(instance, solution)
        misstatements = tuple(
            f"The solution states {name} {stated}, but it is {true}."
            for name, true in verdict.objectives.items()
            if (stated := solution.objectives.get(name)) is not None
            and not math.isclose(stated, true, rel_tol=1e-7, abs_tol=1e-9)
            and stated not in (round(true, 2), float(f"{true:.6g}"))
        )
        return replace(verdict, misstatements=misstatements)

    def search_error(self, instance: InstanceT) -> float:
        """The share by which the search's objectives may be off, if it works on a simpler model."""
        return 0.0

    def checked_solution(self, instance: InstanceT, genes: Array, objectives: Array) -> Solution:
        """Decode a row, with the checker's word on its objectives and feasibility."""
        claimed = dict(zip(self.objectives, objectives.tolist(), strict=True))
        solution = self.decode(instance, genes).model_copy(update={"objectives": claimed})
        verdict = self.judge(instance, solution)
        error = self.search_error(instance)
        is_near = all(
            math.isclose(claimed[name], true, rel_tol=error)
            for name, true in verdict.objectives.items()
        )
        if verdict.feasible and (faults := verdict.misstatements) and not is_near:
            raise AssertionError(f"The search and the checker disagree. {' '.join(faults)}")
        found = {"feasible": verdict.feasible, "objectives": claimed | verdict.objectives}
        causes = {} if verdict.feasible else {"violations": list(verdict.violations)}
        return solution.model_copy(update=found | causes)
