"""The interface between a problem, its algorithms and the rest of Skerry."""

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
from problems.decomposition import Decomposition
from problems.errors import InputError, unknown
from problems.exact import EXACT, ExactMethod
from problems.goal import Goal
from problems.parameters import Parameters
from problems.population import Array, Population
from problems.reading import Reading
from problems.sheet import Sheet
from problems.solution import Solution
from problems.validation import Validated

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, eq=False)
class Instance:
    """The data of one instance. Each problem adds its own fields."""

    name: str
    notes: tuple[str, ...] = ()
    """Notes for the user on how the file was interpreted."""
    reading: Reading | None = None
    """The columns and totals that `skerry inspect` shows."""


@dataclass(frozen=True)
class Verdict:
    """The result of checking a solution. An objective that cannot be computed is left out."""

    objectives: dict[str, float]
    violations: tuple[str, ...]
    misstatements: tuple[str, ...] = ()
    """A message for each objective that the solution states wrongly. `Problem.judge` sets this."""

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
    """If `usual_generations` grows with the instance: the size that `default_generations` suits."""
    default_interval: ClassVar[int]
    """Generations between migrations: enough to make a round trip to the workers negligible."""

    plans_ahead: ClassVar[bool] = False
    """Whether `evolve` adapts its search to the expected last generation, `Population.horizon`."""

    def __init__(self, instance: InstanceT, parameters: ParametersT) -> None:
        self.instance = instance
        self.parameters = parameters

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of individuals in a population."""

    @property
    def offspring_per_generation(self) -> int | None:
        """None if it varies. A budget of offspring then takes more epochs to meet."""
        return None

    @property
    def max_migrants(self) -> int:
        """The largest value of the setting `migrants` that is accepted."""
        return self.size

    @property
    def decomposition(self) -> Decomposition | None:
        """A way for islands to share one solution, if the algorithm has one for this instance."""
        return None

    @property
    def usual_generations(self) -> int:
        """The number of generations to run if the user gives no budget."""
        return self.default_generations

    @property
    def stops_itself(self) -> bool:
        """Whether `evolve` has a stopping rule of its own, and may set `converged_at`."""
        return False

    @abstractmethod
    def create(self, seed: np.random.SeedSequence) -> Population:
        """Create the initial population, which is generation 0."""

    @abstractmethod
    def evolve(self, population: Population, generations: int) -> None:
        """Evolve the population in place. The best solution must stay in its rows or archive.

        Two short calls must give the same result as one long call. `population.generation` always
        goes up by `generations`, even if the search has converged and makes no more offspring.
        """

    def receive_migrants(self, population: Population) -> None:
        """Make use of migrants at once.

        An island calls this when it starts, and after it has written each migrant into a row.
        """

    def warm_up(self) -> Population:
        """Compile or load all kernels. Return any population, which need not be a useful one."""
        population = self.create(np.random.SeedSequence(0))
        self.evolve(population, 0)
        return population


class Problem(ABC, Generic[InstanceT]):
    """A kind of routing problem: its file formats, encoding, constraints and algorithms."""

    name: ClassVar[str]
    summary: ClassVar[str]
    objectives: ClassVar[tuple[str, ...]]
    algorithms: ClassVar[Mapping[str, type[Algorithm[Any, Any]]]]
    """The algorithms by name. The first is the default."""
    exact: ClassVar[type[ExactMethod[Any, Any]] | None] = None
    option_class: ClassVar[type[Validated]] = Validated
    """An option that names a file has the type `Path`, so that runs can record it."""
    generator_class: ClassVar[type[Validated]] = Validated

    found_at: str | None = None
    """For a plug-in, the name or address that it was loaded by. None for a built-in problem."""

    @property
    def address(self) -> str:
        """The name that `get_problem` needs to load this problem again."""
        return self.found_at or self.name

    @property
    def algorithm_names(self) -> list[str]:
        """The names of the problem's own algorithms, followed by those of installed plug-ins."""
        entries = (name.rpartition(".") for name in plugins.installed(plugins.ALGORITHMS))
        installed = [algorithm for problem, _, algorithm in entries if problem == self.name]
        return list(dict.fromkeys([*self.algorithms, *installed]))

    @property
    def default_algorithm(self) -> str:
        return next(iter(self.algorithms))

    def algorithm(self, name: str) -> type[Algorithm[Any, Any]]:
        """The class of a built-in or plug-in algorithm. Raise `InputError` if there is none."""
        if name == EXACT and self.exact:
            raise InputError(
                "The algorithm exact has no population to evolve and nothing to tune. "
                f"Use it with solve, or choose from: {', '.join(self.algorithms)}.",
                key=("algorithm",),
            )
        if name in self.algorithms:
            return self.algorithms[name]
        if name not in self._plugin_algorithms:
            self._plugin_algorithms[name] = self._load_plugin_algorithm(name)
        return self._plugin_algorithms[name]

    def vet(self, address: str, kind: type[Algorithm[Any, Any]]) -> None:
        """Raise `InputError` if a user's algorithm lacks a member or uses a reserved name."""
        required = ("summary", "parameter_class", "default_generations", "default_interval")
        plugins.check_members(address, kind, required)
        plugins.check_names(address, self.objectives, kind.parameter_class)

    @cached_property
    def _plugin_algorithms(self) -> dict[str, type[Algorithm[Any, Any]]]:
        """Loaded algorithms are pickled with the problem, since a worker cannot look them up."""
        return {}

    def _load_plugin_algorithm(self, name: str) -> type[Algorithm[Any, Any]]:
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
        """The number of stops in a row of genes, or 0 if unknown.

        It is used to refuse a population that is too large.
        """
        return 0

    def goal(self, instance: InstanceT) -> Goal:
        """What to search for. By default it is the lexicographically best solution."""
        return Goal(self.objectives[0], tuple(range(len(self.objectives))))

    @abstractmethod
    def read(self, path: Path, options: Any) -> InstanceT:
        """Read an instance file. `options` is an object of `option_class`.

        Raise `InputError` if the file is invalid or the instance is certain to be infeasible.
        """

    def read_solution(self, instance: InstanceT, path: Path, text: str) -> Solution | None:
        """Parse a solution in the format of the problem's benchmarks; None if it has none.

        Raise `InputError` if the text cannot be parsed. The checker finds violated constraints.
        """
        return None

    def read_solution_table(self, instance: InstanceT, path: Path) -> Solution | None:
        """Read a route sheet that has more than depots and stops. None if the problem has none."""
        return None

    def write_solution(self, instance: InstanceT, solution: Solution) -> str | None:
        """Format a solution as the benchmarks do. None if there is no such format for it."""
        return None

    def parse_json_solution(self, instance: InstanceT, path: Path, data: Any) -> Solution | None:
        """Convert another solver's JSON. None if `data` is in no format that the problem knows."""
        return None

    def other_solution_files(self, instance: InstanceT, solution: Solution) -> dict[str, str]:
        """The text of any more files that hold a feasible solution, by their names."""
        return {}

    @abstractmethod
    def generate(self, seed: int, settings: Any) -> str:
        """The text of a random instance file. `settings` is an object of `generator_class`."""

    @abstractmethod
    def decode(self, instance: InstanceT, genes: Array) -> Solution:
        """Turn one row into depots and routes. The checker supplies the objectives."""

    def encode(self, instance: InstanceT, solution: Solution) -> Array | None:
        """Turn a feasible solution into a row of genes for a warm start. None if it cannot."""
        return None

    def sheet(self, instance: InstanceT, solution: Solution) -> Sheet:
        """The route sheet of a solution. Every id in the solution must be in the instance."""
        return Sheet.of(solution)

    def traits(self, genes: Array) -> Array:
        """Describe each row so that copies of a solution are equal, and near copies nearly so.

        Islands use this to reject duplicates and to measure diversity. Override it if a solution
        can be written as more than one row.
        """
        return genes

    @abstractmethod
    def check(self, instance: InstanceT, solution: Solution) -> Verdict:
        """Check a solution and compute its objectives, sharing no code with the kernels."""

    @abstractmethod
    def draw(self, axes: Axes, instance: InstanceT, solution: Solution) -> None:
        """Draw a map of a solution."""

    def judge(self, instance: InstanceT, solution: Solution) -> Verdict:
        """Run `check`, and compare the objectives that the solution states with the true ones.

        A stated value may be rounded to two decimals or to six significant digits. One with
        decimals may have been added up in single precision.
        """
        verdict = self.check(instance, solution)
        misstatements = tuple(
            f"The solution states {name} {stated}, but it is {true}."
            for name, true in verdict.objectives.items()
            if (stated := solution.objectives.get(name)) is not None
            and not math.isclose(stated, true, rel_tol=5e-7 if stated % 1 else 1e-7, abs_tol=1e-9)
            and stated not in (round(true, 2), float(f"{true:.6g}"))
        )
        return replace(verdict, misstatements=misstatements)

    def search_error(self, instance: InstanceT) -> float:
        """The relative error allowed in the search's objectives, if it uses a simpler model."""
        return 0.0

    def row_objectives(self, instance: InstanceT, solution: Solution) -> Array:
        """A checked solution's objectives as a row holds them, and as solutions are compared.

        Override it if they differ from those that users see.
        """
        return np.array([solution.objectives[name] for name in self.objectives], np.float64)

    def checked_solution(self, instance: InstanceT, genes: Array, objectives: Array) -> Solution:
        """Decode a row of genes, and take its objectives and feasibility from the checker."""
        claimed = dict(zip(self.objectives, objectives.tolist(), strict=True))
        solution = self.decode(instance, genes).model_copy(update={"objectives": claimed})
        verdict = self.judge(instance, solution)
        error = self.search_error(instance)
        is_near = all(
            math.isclose(claimed[name], true, rel_tol=error)
            for name, true in verdict.objectives.items()
        )
        if verdict.feasible and (errors := verdict.misstatements) and not is_near:
            raise AssertionError(f"The search and the checker disagree. {' '.join(errors)}")
        found = {"feasible": verdict.feasible, "objectives": claimed | verdict.objectives}
        causes = {} if verdict.feasible else {"violations": list(verdict.violations)}
        return solution.model_copy(update=found | causes)
