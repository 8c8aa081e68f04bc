"""What a study or a grid reports."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from islands import Elite
from problems import Array

Point = dict[str, Any]
"""Values of the parameters and settings that are varied."""

Stage = Literal["search", "final", "check", "test", "grid"]
STAGES: tuple[Stage, ...] = ("search", "final", "check", "test", "grid")

DEFAULTS = -1
"""The trial's number in runs of the defaults, if the search did not try them."""


class Moment(NamedTuple):
    """A run at one generation, over all its islands. NaN stands for nothing feasible."""

    generation: int
    seconds: float
    value: float
    """The goal's measure so far."""
    best: float
    mean: float
    worst: float
    diversity: float


class Run(NamedTuple):
    """One search, or one attempt of an exact method."""

    stage: Stage
    trial: int
    """In a grid, the number of the setting."""
    instance: int
    """The position among the instances."""
    repeat: int
    seed: int
    point: Point
    objectives: dict[str, float]
    """Of the best solution, or of the first in a front; none if there is no solution."""
    value: float = math.nan
    """The goal's measure."""
    feasible: bool = False
    generations: int = 0
    offspring: int = 0
    seconds: float = 0.0
    stopped_by: str = "error"
    horizons: dict[int, int] | None = None
    """None where the generations say it all."""
    error: str | None = None
    trace: tuple[Moment, ...] = ()
    front: Array | None = None
    elite: Elite | None = None
    """Only if this is the best run on its instance that its worker has made."""

    def merit(self, maximises: bool) -> tuple[float, ...]:
        """Lower is better, and no two runs on an instance are equal."""
        violation = self.elite.best.violation if self.elite else math.inf
        place = (STAGES.index(self.stage), self.trial, self.repeat)
        return (not self.feasible, violation, -self.value if maximises else self.value, *place)


@dataclass(frozen=True)
class Trial:
    number: int
    parameters: Point
    score: float
    """The mean measure, or mean gap on several instances; infinitely bad if a run is infeasible."""
    gap: float
    """The mean gap of its feasible runs, signed so that lower is better; 0 if there are none."""
    infeasible: float
    """The share of its runs that found nothing feasible."""
    runs: int
    dropped: bool = False
    """Whether it lost a race before all its runs were made."""

    @property
    def standing(self) -> tuple[float, ...]:
        """Lower is better."""
        return (self.dropped, self.infeasible, self.gap, self.number)


@dataclass(frozen=True)
class StudyProgress:
    stage: Stage
    runs: int
    total_runs: int
    """An estimate, under racing."""
    seconds: float
    runs_per_second: float
    """Since the start or the resume."""
    best: Trial | None = None

    @property
    def seconds_left(self) -> float | None:
        rate = self.runs_per_second
        return max(0, self.total_runs - self.runs) / rate if rate else None


@dataclass
class Tally:
    """The sum of the runs so far. Apart from the seconds, it does not depend on their order."""

    runs: int = 0
    feasible_runs: int = 0
    failed_runs: int = 0
    """Those that ended in an error."""
    error: str | None = None
    """One of those errors."""
    offspring: int = 0
    seconds: float = 0.0
    best_runs: dict[int, Run] = field(default_factory=dict)
    """By instance."""
    interrupted: bool = False

    def add(self, run: Run, maximises: bool) -> None:
        self.runs += 1
        self.feasible_runs += run.feasible
        self.offspring += run.offspring
        if run.error:
            self.failed_runs += 1
            self.error = min(self.error or run.error, run.error)
        if run.elite:
            rival = self.best_runs.get(run.instance, run)
            self.best_runs[run.instance] = min(run, rival, key=lambda r: r.merit(maximises))


@dataclass(frozen=True)
class Gain:
    """How much better than the defaults a setting is, as a share of their mean result."""

    mean: float | None
    """Over the pairs of runs in which both were feasible; None if there are none."""
    low: float | None
    high: float | None
    """The 95% confidence interval, by Student's t; None with fewer than two pairs."""
    pairs: int
    feasible: float
    """The share of the setting's runs that were."""
    default_feasible: float


@dataclass(frozen=True)
class Findings:
    tally: Tally
    trials: int
    """How many have a score."""
    dropped: int
    leaders: list[Trial]
    """The best few of the search, best first."""
    defaults: Trial | None
    """If the search tried them."""
    best: Trial | None
    """The finalist that did best on fresh seeds, or without finals the first of the leaders."""
    gain: Gain | None = None
    """Of the best over the defaults, on seeds that played no part in choosing it."""
    test_gain: Gain | None = None
    """The same on the test instances."""
    finalists: tuple[int, ...] = ()
    """The trials in the final."""
