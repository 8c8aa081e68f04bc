"""Comparing a result with the starting solution and with the best known solution."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from experiments.formatting import counted, figure, figures
from problems import Solution, Verdict

_ROUNDING = 1e-7
_PUBLISHED_ROUNDING = 0.005


@dataclass(frozen=True, kw_only=True)
class Improvement:
    """How much a search improved on the solution that it started from."""

    start: dict[str, float]
    """The starting solution's objectives, preceded by any ratio of them that was minimised."""
    broken_rules: int
    """The number of the starting solution's violations.

    If it has any, the search did not use it.
    """
    plan: int | None
    """The number, counted from 1, of the solution that is compared with the start.

    In a front, it is the best in the first objective among the solutions that are as good as the
    start in every objective. It is None if there is no such solution.
    """
    savings: dict[str, float]
    """For each objective, the start's value minus that solution's value."""

    @classmethod
    def of(
        cls,
        start: Verdict,
        solutions: Sequence[Solution],
        is_front: bool,
        derived: Mapping[str, float],
    ) -> Self:
        """`derived` has values of the start that are compared too, such as a ratio."""
        before = {**derived, **start.objectives}
        numbered = enumerate(solutions, start=1)
        feasible = {number: s.figures | s.objectives for number, s in numbered if s.feasible}
        savings = {
            number: {name: _saving(value, after[name]) for name, value in before.items()}
            for number, after in feasible.items()
        }
        numbers = [n for n in savings if not is_front or min(savings[n].values()) >= 0]
        plan = max(numbers, key=lambda number: list(savings[number].values()), default=None)
        saved = {} if plan is None else savings[plan]
        return cls(start=before, broken_rules=len(start.violations), plan=plan, savings=saved)

    @property
    def percent(self) -> dict[str, float]:
        """The savings in per cent of the start's objectives. An objective of 0 is left out."""
        return {n: 100 * s / abs(self.start[n]) for n, s in self.savings.items() if self.start[n]}

    def facts(self, is_front: bool) -> Iterator[tuple[str, str]]:
        broken = f"INFEASIBLE: it breaks {counted(self.broken_rules, 'rule')}"
        yield "Start", f"{figures(self.start)} ({broken if self.broken_rules else 'feasible'})"
        changes = [
            f"{name} {figure(abs(saving))} {'lower' if saving > 0 else 'higher'}"
            + (f" ({abs(self.percent[name]):.2f}%)" if name in self.percent else "")
            for name, saving in self.savings.items()
            if saving
        ]
        if self.plan is None:
            yield "Improved", "no feasible plan is as good as the start in every objective"
        else:
            whose = f"plan {self.plan}: " * is_front
            yield "Improved", whose + (", ".join(changes) or "no change in the objectives")


@dataclass(frozen=True, kw_only=True)
class Gap:
    """The gap between a result and the best known solution."""

    instance: str | None
    """The public instance that was recognised; None if the user gave the value."""
    best_known: dict[str, float]
    objective: str
    """The objective that is compared: the first one that differs, or else the last."""
    percent: float

    @classmethod
    def of(cls, instance: str | None, known: dict[str, float], found: Mapping[str, float]) -> Self:
        differing = (n for n in known if abs(found[n] - known[n]) > _PUBLISHED_ROUNDING)
        name = next(differing, list(known)[-1])
        percent = 100 * (found[name] - known[name]) / (abs(known[name]) or 1)
        return cls(instance=instance, best_known=known, objective=name, percent=percent)

    def facts(self) -> Iterator[tuple[str, str]]:
        yield "Best known", figures(self.best_known) + f" ({self.instance})" * bool(self.instance)
        yield "Gap", f"{self.percent:+z.2f}% in {self.objective}"


def front_records(solutions: Sequence[Solution]) -> list[dict[str, Any]]:
    return [
        {"plan": number, **solution.objectives, **solution.figures}
        | {"depots": len(solution.depots), "routes": len(solution.routes)}
        for number, solution in enumerate(solutions, start=1)
    ]


def _saving(before: float, after: float) -> float:
    return 0.0 if math.isclose(before, after, rel_tol=_ROUNDING) else before - after
