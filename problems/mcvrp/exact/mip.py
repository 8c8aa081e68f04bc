"""Solving the paper's model on HiGHS."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
import psutil
from pydantic import Field

from problems.errors import InputError
from problems.exact import Ending, ExactMethod, ExactParameters, Proof
from problems.mcvrp.exact.cuts import add_cuts
from problems.mcvrp.exact.model import MipModel
from problems.mcvrp.genes import evaluate, loads_of, row_of, tours_of
from problems.mcvrp.instance import McvrpInstance
from problems.mcvrp.kernel_tables import tables_of
from problems.mcvrp.paper.algorithm import PaperAlgorithm, PaperParameters
from problems.population import Array
from problems.routing.checks import exceeds
from problems.routing.limits import refuse_large_instance

if TYPE_CHECKING:
    from highspy import HighsCallbackEvent

MAX_VARIABLES = 30_000
MAX_SUPPLIES = 500
"""Far beyond what can be proven. Larger models would also be slow to notice a limit."""

_BYTES_PER_VARIABLE = 4_000
_CUTTING_ROUNDS = 50
_SECONDS_BETWEEN_MEMORY_CHECKS = 0.02
_OPTIONS = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}


class MipParameters(ExactParameters):
    warm_starts: int = Field(
        10, ge=0, le=10_000, description="Runs of the paper's GA that give the first solution."
    )


class Mip(ExactMethod[McvrpInstance, MipParameters]):
    summary = "the integer programme of Koch et al. (2016) on HiGHS, for about 10 customers"
    parameter_class = MipParameters

    def __init__(self, instance: McvrpInstance, parameters: MipParameters) -> None:
        super().__init__(instance, parameters)
        refuse_large_instance(instance.name, len(instance.ids) - 1, "exact")
        instance.refuse_length_limit("exact")
        instance.refuse_one_way_legs("exact")
        customers, supplies = int(instance.due.any(axis=1).sum()), int(instance.due.sum())
        fleet = min(instance.vehicles or supplies, supplies)
        self._variables = fleet * (math.comb(customers + 2, 2) + supplies + len(instance.products))
        if self._variables > MAX_VARIABLES or supplies > MAX_SUPPLIES:
            raise InputError(
                f"{instance.name} is too large for the algorithm exact: {customers:,} customers, "
                f"{supplies:,} supplies and up to {fleet:,} vehicles make {self._variables:,} "
                f"variables, and the limits are {MAX_SUPPLIES} supplies and {MAX_VARIABLES:,} "
                "variables. Choose another algorithm, or limit the fleet with the option vehicles."
            )

    def warm_up(self) -> None:
        import highspy  # noqa: F401

        evaluate(tables_of(self.instance), row_of([]))
        if self.parameters.warm_starts:
            self._run_paper(seed=0, generations=1)

    def solve(self, time_limit: float, interrupted: Callable[[], bool] = lambda: False) -> Proof:
        limits = _Limits(time_limit, self.parameters.memory_limit * 1e6, interrupted)
        search = _BranchAndCut(self.instance, limits)
        if not self.instance.due.any():
            search.update_best([])
            return search.proof("optimal")
        for seed in range(self.parameters.warm_starts):
            search.update_best(tours_of(self._run_paper(seed, PaperAlgorithm.default_generations)))
            if ending := limits.reached():
                return search.proof(ending)
        if self._variables * _BYTES_PER_VARIABLE > limits.memory:
            return search.proof("memory")
        return search.proof(search.run())

    def _run_paper(self, seed: int, generations: int) -> Array:
        algorithm = PaperAlgorithm(self.instance, PaperParameters())
        population = algorithm.create(np.random.SeedSequence(seed))
        algorithm.evolve(population, generations)
        ranking = np.lexsort((population.objectives[:, 0], population.violation))
        return np.array(population.genes[ranking[0]])


class _Limits:
    def __init__(self, seconds: float, memory: float, interrupted: Callable[[], bool]) -> None:
        self.memory = memory
        self._interrupted = interrupted
        self._process = psutil.Process()
        self._resident = self._process.memory_info().rss
        self._next_check = time.monotonic()
        self._deadline = self._next_check + seconds
        self._ending: Ending | None = None

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    def reached(self) -> Ending | None:
        now = time.monotonic()
        if self._ending:
            return self._ending
        if self._interrupted():
            self._ending = "interrupted"
        elif now >= self._deadline:
            self._ending = "time"
        elif now >= self._next_check:
            self._next_check = now + _SECONDS_BETWEEN_MEMORY_CHECKS
            if self._process.memory_info().rss - self._resident > self.memory:
                self._ending = "memory"
        return self._ending


class _BranchAndCut:
    """HiGHS takes no constraints during a search, so a subtour means starting again with more.

    Each model on the way is a relaxation, whose bound holds for the problem.
    """

    def __init__(self, instance: McvrpInstance, limits: _Limits) -> None:
        self._instance, self._limits = instance, limits
        self._row: Array | None = None
        self._distance, self._bound = math.inf, 0.0
        self._rejected: list[Array] = []

    def update_best(self, tours: list[list[int]]) -> None:
        violation, distance = evaluate(tables_of(self._instance), row := row_of(tours))
        if violation == 0 and distance < self._distance:
            self._row, self._distance = row, distance

    def proof(self, ending: Ending) -> Proof:
        if self._row is None:
            return Proof(ending, bound=None if ending == "infeasible" else self._bound)
        bound = self._distance if ending == "optimal" else min(self._bound, self._distance)
        return Proof(ending, self._row, np.array([self._distance]), bound)

    def run(self) -> Ending:
        import highspy

        self._highs = highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in _OPTIONS.items():
            highs.setOptionValue(name, value)
        # The solver's tolerances are absolute. A power of two keeps whole costs recognisable.
        typical = min(self._distance, float(tables_of(self._instance).distances.max()))
        self._cost_unit = 2.0 ** (math.frexp(typical)[1] - 10)
        self._model = MipModel(highs, self._instance, self._cost_unit)
        highs.cbSimplexInterrupt.subscribe(self._poll)
        highs.cbMipInterrupt.subscribe(self._poll)
        highs.cbMipImprovingSolution.subscribe(self._inspect)
        self._tighten()
        while not (ending := self._limits.reached() or self._branch()):
            for values in self._rejected:
                add_cuts(self._model, values)
                for tour in self._overloaded(self._model.tours_in(values) or []):
                    self._model.forbid_load(tour)
        return ending

    def _tighten(self) -> None:
        """Add the constraints that the linear relaxation violates, which avoids most restarts."""
        for _ in range(_CUTTING_ROUNDS):
            if self._limits.reached() or self._solve(relaxed=True) != "kOptimal":
                break
            self._raise_bound(self._highs.getInfo().objective_function_value)
            if not add_cuts(self._model, np.array(self._highs.getSolution().col_value)):
                break

    def _branch(self) -> Ending | None:
        """Solve the integer model. Return None if it gave solutions that must be cut off."""
        self._rejected = []
        self._highs.clearSolver()
        if self._row is not None:
            start = self._model.values_of(tours_of(self._row))
            self._highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        status = self._solve(relaxed=False)
        if status == "kInfeasible" and self._row is None:
            return "infeasible"
        if status not in ("kOptimal", "kInterrupt", "kTimeLimit", "kMemoryLimit"):
            raise RuntimeError(f"HiGHS ended with the status {status}.")
        self._raise_bound(self._highs.getInfo().mip_dual_bound)
        if status == "kOptimal" and self._accept(np.array(self._highs.getSolution().col_value)):
            return "optimal"
        return "memory" if status == "kMemoryLimit" else None

    def _solve(self, relaxed: bool) -> str:
        # HiGHS counts all earlier runs against the time limit of a linear programme.
        spent = self._highs.getRunTime() if relaxed else 0.0
        self._highs.setOptionValue("time_limit", spent + self._limits.seconds_left)
        self._highs.setOptionValue("solve_relaxation", relaxed)
        # A process has one pool of threads, and HiGHS fails if that has another size than asked.
        self._highs.resetGlobalScheduler(True)
        self._highs.run()
        self._highs.resetGlobalScheduler(True)
        return str(self._highs.getModelStatus().name)

    def _raise_bound(self, cost: float) -> None:
        if math.isfinite(cost):
            self._bound = max(self._bound, cost * self._cost_unit)

    def _poll(self, event: HighsCallbackEvent) -> None:
        event.interrupt(bool(self._rejected or self._limits.reached()))

    def _inspect(self, event: HighsCallbackEvent) -> None:
        self._accept(np.array(event.data_out.mip_solution))

    def _accept(self, values: Array) -> bool:
        tours = self._model.tours_in(values)
        if tours is None or self._overloaded(tours):
            self._rejected.append(values)
            return False
        self.update_best(tours)
        return True

    def _overloaded(self, tours: list[list[int]]) -> list[list[int]]:
        """The solver lets a load exceed its limit by a millionth, and the checker does not."""
        vehicle = self._instance.vehicle
        rooms = (vehicle.room_for(loads_of(self._instance, tour).values()) for tour in tours)
        return [t for t, room in zip(tours, rooms, strict=True) if exceeds(room, vehicle.capacity)]
