"""Which parts of a plan each island gets in one epoch, and what becomes of their results."""

from collections.abc import Sequence

import numpy as np

from problems.decomposition import Contribution
from problems.population import Array
from problems.routing.memetic.decomposition.groups import take_better_groups
from problems.routing.memetic.decomposition.layout import Layout
from problems.routing.memetic.decomposition.part_tasks import Annealing, PartResult, PartTask
from problems.routing.memetic.decomposition.parts import Part, join_parts, take_parts
from problems.routing.memetic.decomposition.plan import Plan
from problems.routing.memetic.decomposition.segments import assign_parts
from problems.routing.memetic.model import COST, ROUTES, UNSERVED

HISTORY = np.dtype([("effort", "f8"), ("absences", "f8")])
"""For each stop: the effort that was spent on it, and its absence counter."""

_COLD_FROM = 0.8
"""The share of a part's effort after which it has cooled down again."""

Results = Sequence[Sequence[PartResult]]
"""For each island, the result of each of its tasks."""


class PlanDivision:
    """Disjoint parts. If they are fewer than the islands, several try each, and the best counts."""

    def __init__(
        self,
        plan: Plan,
        history: Array,
        layout: Layout,
        islands: int,
        annealing: Annealing,
        rng: np.random.Generator,
    ) -> None:
        """`annealing` has the effort of one island."""
        self._plan, self._history, self._layout, self._rng = plan, history, layout, rng
        self._annealing = annealing
        self._parts = self._choose_parts(layout.each * islands)
        self._numbers = [
            range(island % max(len(self._parts), 1), len(self._parts), islands)
            for island in range(islands)
        ]
        self.tasks = [self._tasks_of(numbers) for numbers in self._numbers]

    def join(self, results: Results) -> tuple[Plan, list[Contribution]]:
        """Also update the history. The contributions have the engine's objectives."""
        for task in (task for tasks in self.tasks for task in tasks):
            self._history["effort"][task.part.stops] += task.annealing.effort / len(task.part.stops)
        plan, savings = self._joined(results)
        return plan, [
            Contribution(
                size=sum(len(self._parts[number].stops) for number in numbers),
                savings=np.sum(own, axis=0) if own else np.zeros(4),
                admitted=bool(own),
            )
            for numbers, own in zip(self._numbers, savings, strict=True)
        ]

    def _choose_parts(self, wanted: int) -> list[Part]:
        """Parts with unassigned jobs go first, and then those with the least effort so far."""
        plan, layout, relocating = self._plan, self._layout, self._annealing.relocating
        parts = assign_parts(plan, layout.parts, layout.longest, self._rng, relocating)
        sizes = np.bincount(parts)
        efforts = np.bincount(parts, self._history["effort"][plan.tour]) / sizes.clip(min=1)
        efforts[parts[plan.missing]] = -1
        order = efforts.argsort(kind="stable")
        taken = take_parts(plan, parts, order[sizes[order] > 0][:wanted], self._rng, relocating)
        return [part for part in taken if len(part.stops)]

    def _tasks_of(self, numbers: range) -> list[PartTask]:
        stops, tasks = sum(len(self._parts[number].stops) for number in numbers), []
        for number in numbers:
            part, annealing = self._parts[number], self._annealing
            if annealing.reducing_fleet:
                # Only one attempt to save a vehicle may be open, so that few jobs are unassigned.
                missing = self._plan.tour[self._plan.missing]
                is_open = np.isin(part.stops[part.sizes.sum() :], missing).any()
                may_open = number == 0 and not len(missing)
                part = part._replace(vehicles=len(part.sizes))
                annealing = annealing._replace(
                    reducing_fleet=not len(part.cuts), may_leave_jobs=bool(is_open or may_open)
                )
            annealing = annealing._replace(effort=annealing.effort * len(part.stops) / stops)
            absences = self._history["absences"][part.stops]
            tasks.append(PartTask(part, annealing, int(self._rng.integers(2**63)), absences))
        return tasks

    def _joined(self, results: Results) -> tuple[Plan, list[list[Array]]]:
        """The new plan, and for each island the savings of whatever was taken from it."""
        best: dict[int, tuple[int, PartResult]] = {}
        for island, (numbers, own) in enumerate(zip(self._numbers, results, strict=True)):
            for number, result in zip(numbers, own, strict=True):
                if number not in best or self._merit(result) > self._merit(best[number][1]):
                    best[number] = island, result
        savings: list[list[Array]] = [[] for _ in results]
        for number, (island, result) in best.items():
            self._history["absences"][self._parts[number].stops] = result.absences
            savings[island].append(result.savings)
        solved = [(self._parts[number], result.row) for number, (_, result) in best.items()]
        return join_parts(self._plan, solved), savings

    def _merit(self, result: PartResult) -> list[float]:
        primary = self._plan.formulation.scalars.primary
        order = [ROUTES, UNSERVED] if self._annealing.reducing_fleet else [UNSERVED, primary]
        savings: list[float] = result.savings[[*order, COST]].tolist()
        return savings


class OverlappingDivision(PlanDivision):
    """Parts of whole routes, from which only the better groups of routes are taken.

    Few results are better, so they seldom conflict. If the islands have time for more parts than
    there are, the plan is divided several times, in different ways.
    """

    def _choose_parts(self, wanted: int) -> list[Part]:
        self._annealing = self._annealing._replace(keep_from=_COLD_FROM)
        parts: list[Part] = []
        self._divisions = []
        while len(parts) < wanted:
            first, parts = len(parts), parts + super()._choose_parts(wanted - len(parts))
            self._divisions.append(range(first, len(parts)))
        return parts

    def _joined(self, results: Results) -> tuple[Plan, list[list[Array]]]:
        islands, donors, owners = len(results), [], []
        for numbers in self._divisions:
            solved = [(self._parts[n], results[n % islands][n // islands].row) for n in numbers]
            donors.append(join_parts(self._plan, solved))
            owners.append(np.zeros(len(self._plan.tour), np.int16))
            for number in numbers:
                owners[-1][self._parts[number].stops] = number % islands
        plan, groups = take_better_groups(self._plan, donors)
        savings: list[list[Array]] = [[] for _ in results]
        for group in groups:
            stop = self._plan.tour[self._plan.starts[group.old[0]]]
            savings[owners[group.donor][stop]].append(group.savings)
        return plan, savings
