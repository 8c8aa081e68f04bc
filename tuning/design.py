"""What studies and grids have in common: each run is a setting, an instance and a seed."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from islands import Search
from problems import Goal, Instance, Problem
from tuning.records import Point, Run, Stage

_NO_LIMIT = 10**15


class RunBatch(NamedTuple):
    """Some runs of one setting. Steps go through the instances, then on to the next seed."""

    stage: Stage
    trial: int
    point: Point
    steps: range


class Allowance(NamedTuple):
    """What the clock allowed a timed run. No clock gives the same result twice, but this does."""

    generations: int
    horizons: dict[int, int]
    stopped_by: str

    def given_to(self, search: Search) -> Search:
        """`search` must have its defaults filled in, since some follow from the time limit."""
        timed_out = self.stopped_by == "time"
        generations = self.generations if timed_out else search.generations or _NO_LIMIT
        changes = {"generations": generations, "horizons": self.horizons, "time_limit": None}
        return search.model_copy(update=changes)


Allowances = Mapping[tuple[Stage, int, int, int], Allowance]
"""By stage, trial, instance and repeat."""


@dataclass(frozen=True, eq=False)
class Design(ABC):
    problem: Problem[Any]
    instances: tuple[Instance, ...]
    allowances: Allowances = field(default_factory=dict, kw_only=True)
    """With these, a timed study or grid repeats an earlier one."""

    @cached_property
    def goal(self) -> Goal:
        """Of the first instance. The others have the same measure."""
        return self.problem.goal(self.instances[0])

    @property
    def maximises(self) -> bool:
        """Whether more of the measure is better, as with a hypervolume."""
        return self.goal.is_front

    def instances_of(self, stage: Stage) -> range:
        return range(len(self.instances))

    def place(self, stage: Stage, step: int) -> tuple[int, int]:
        """A step's instance and repeat."""
        instances = self.instances_of(stage)
        return instances[step % len(instances)], step // len(instances)

    def step(self, run: Run) -> int:
        instances = self.instances_of(run.stage)
        return run.repeat * len(instances) + run.instance - instances.start

    def blank_run(self, heat: RunBatch, step: int) -> Run:
        """One that has not been made."""
        instance, repeat = self.place(heat.stage, step)
        seed = self.seed(heat.stage, repeat)
        return Run(heat.stage, heat.trial, instance, repeat, seed, heat.point, objectives={})

    @abstractmethod
    def seed(self, stage: Stage, repeat: int) -> int: ...

    @abstractmethod
    def search_for(self, trial: int, point: Point) -> Search:
        """The settings of a run, but for its seed."""

    @abstractmethod
    def keeps_course(self, run: Run) -> bool:
        """Whether it leaves a trace and its front, which cost time and space."""

    @abstractmethod
    def warm_up(self) -> None:
        """Compile or load every kernel that a run may need."""

    @property
    @abstractmethod
    def most_runs(self) -> int:
        """How many runs there are, unless racing saves some."""

    @property
    @abstractmethod
    def timed(self) -> bool:
        """Whether any run has a time limit."""

    @property
    def width(self) -> int:
        """The most runs that can go on at once."""
        return self.most_runs
