"""The contract between a problem and the rest of Skerry, as tests for pytest.

    class TestMine(Contract):
        problem = "mine.py"

Every algorithm of the problem is then tested, with each of its choices of operator.
"""

import copy
import math
import pickle
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pytest
from matplotlib.figure import Figure

from problems import Algorithm, Array, Instance, Population, Problem, Solution, TuningChoice
from problems.registry import get_problem

Case = tuple[str, Mapping[str, Any]]
"""The text of an instance file, and its options. An option of several lines is saved as a file."""

GENERATED = "generated"

_BESTS: dict[tuple[type, str], tuple[Array, Array]] = {}


class Started(NamedTuple):
    problem: Problem[Any]
    instance: Instance
    algorithm: Algorithm[Any, Any]
    population: Population


Read = Callable[[str], tuple[Problem[Any], Instance]]
Start = Callable[..., Started]


class Contract:
    problem: ClassVar[str]
    """The problem's name or address, as on the command line."""
    algorithms: ClassVar[tuple[str, ...]] = ()
    """The names or addresses of the algorithms to test. By default, all of the problem's."""
    cases: ClassVar[Mapping[str, Case]] = {}
    """Small instances by name. One called "generated" replaces the generator's default."""
    easy: ClassVar[tuple[str, ...]] = ()
    """The instances for which every algorithm must find a feasible solution in 60 generations."""

    def pytest_generate_tests(self, metafunc: pytest.Metafunc) -> None:
        if "variant" in metafunc.fixturenames:
            variants = dict(self._variants())
            metafunc.parametrize("variant", variants.values(), ids=list(variants))

    @pytest.fixture
    def read(self, tmp_path: Path) -> Read:
        def read_instance(case: str) -> tuple[Problem[Any], Instance]:
            problem, (text, options) = self._problem(), self._instances()[case]
            (tmp_path / "case").write_text(text)
            files = {key: tmp_path / key for key, value in options.items() if "\n" in str(value)}
            for key, path in files.items():
                path.write_text(options[key])
            parsed = problem.option_class.parse({**options, **files})
            return problem, problem.read(tmp_path / "case", parsed)

        return read_instance

    @pytest.fixture
    def start(self, variant: tuple[str, dict[str, Any]], read: Read) -> Start:
        def start_search(case: str = GENERATED, seed: int = 1) -> Started:
            problem, instance = read(case)
            kind = problem.algorithm(variant[0])
            algorithm = kind(instance, kind.parameter_class(**variant[1]))
            population = algorithm.create(np.random.SeedSequence(seed))
            return Started(problem, instance, algorithm, population)

        return start_search

    def test_the_checker_agrees_with_every_individual(self, start: Start) -> None:
        for case in self._instances():
            started = start(case)
            for generations in (0, 1, 60):
                started.algorithm.evolve(started.population, generations)
                _assert_checker_agrees(started)
            assert case not in self.easy or _best_sort_key(started)[0] == 0, case

    def test_short_epochs_equal_a_long_one(self, start: Start) -> None:
        for case in (GENERATED, *self.easy[:1]):
            _, _, algorithm, whole = start(case)
            pieces = copy.deepcopy(whole)
            algorithm.evolve(whole, 240)
            for generations in [1] * 60 + [0, 37, 143]:
                algorithm = pickle.loads(pickle.dumps(algorithm))
                algorithm.evolve(pieces, generations)
            assert whole.generation == 240
            np.testing.assert_equal(vars(pieces), vars(whole))

    def test_the_seed_decides_a_population_of_plain_arrays(self, start: Start) -> None:
        _, _, algorithm, population = start()
        assert len(population.genes) == algorithm.size
        assert np.array_equal(start().population.genes, population.genes)
        assert not np.array_equal(start(seed=2).population.genes, population.genes)
        for array in (*population.rows, population.random_state, *population.memory.values()):
            assert isinstance(array, np.ndarray)
            assert not array.dtype.hasobject

    def test_the_best_is_never_lost_and_the_population_moves(self, start: Start) -> None:
        _, _, algorithm, population = started = start()
        first, bests = population.genes.copy(), []
        for _ in range(100):
            bests.append(_best_sort_key(started))
            algorithm.evolve(population, 1)
        assert bests == sorted(bests, reverse=True)
        assert population.offspring > 0
        assert not np.array_equal(population.genes, first)

    def test_migrants_from_the_default_algorithm_can_breed(self, start: Start) -> None:
        problem, instance, algorithm, population = started = start()
        kind = problem.algorithm(problem.default_algorithm)
        other_island = kind(instance, kind.parameter_class()).create(np.random.SeedSequence(7))
        algorithm.evolve(population, 5)
        count = min(3, len(population.genes) - 1, len(other_island.genes))
        for own, migrants in zip(population.rows, other_island.rows, strict=True):
            own[len(own) - count :] = migrants[:count]
        arrived = problem.traits(population.genes)[len(population.genes) - count :]
        assert np.array_equal(arrived, problem.traits(other_island.genes)[:count])
        algorithm.evolve(population, 20)
        _assert_checker_agrees(started)

    def test_a_cost_that_the_checker_disputes_is_never_reported(self, read: Read) -> None:
        problem, instance = read(GENERATED)
        genes, objectives = self._best(read, GENERATED)
        assert problem.checked_solution(instance, genes, objectives).feasible
        with pytest.raises(AssertionError, match="disagree"):
            problem.checked_solution(instance, genes, objectives * 0.99)

    def test_a_solution_survives_json_and_can_be_drawn(self, read: Read) -> None:
        for case in self._instances():
            problem, instance = read(case)
            solution = problem.checked_solution(instance, *self._best(read, case))
            stored = Solution.model_validate_json(solution.model_dump_json())
            verdict = problem.judge(instance, stored)
            assert (verdict.feasible, verdict.misstatements) == (solution.feasible, ())
            axes = Figure().subplots()
            problem.draw(axes, instance, stored)
            assert axes.has_data()

    def test_a_plan_can_be_listed_and_started_from(self, read: Read) -> None:
        for case in (GENERATED, *self.easy):
            problem, instance = read(case)
            solution = problem.checked_solution(instance, *self._best(read, case))
            listed = [
                call.id for calls in problem.sheet(instance, solution).routes for call in calls
            ]
            assert {stop.id for route in solution.routes for stop in route.stops} <= set(listed)
            if solution.feasible and (genes := problem.encode(instance, solution)) is not None:
                again = problem.check(instance, problem.decode(instance, genes))
                assert again.objectives == pytest.approx(solution.objectives)

    def test_every_parameter_can_be_tuned(self) -> None:
        for name in self._algorithms():
            model = self._problem().algorithm(name).parameter_class
            assert set(model.tuning_ranges()) == set(model.model_fields)
            assert any(marker.by_default for marker in model.tuning_ranges().values())

    def test_the_seed_decides_a_generated_instance(self) -> None:
        problem = self._problem()
        first, again, other = (problem.generate(n, problem.generator_class()) for n in (0, 0, 1))
        assert first == again != other

    def _problem(self) -> Problem[Any]:
        return get_problem(self.problem)

    def _best(self, read: Read, case: str) -> tuple[Array, Array]:
        """The genes and objectives that a short search finds. Tests share the search."""
        if (key := (type(self), case)) not in _BESTS:
            _BESTS[key] = _best_after_short_search(*read(case))
        return copy.deepcopy(_BESTS[key])

    def _algorithms(self) -> tuple[str, ...]:
        return self.algorithms or tuple(self._problem().algorithms)

    def _instances(self) -> Mapping[str, Case]:
        if GENERATED in self.cases:
            return self.cases
        problem = self._problem()
        return {GENERATED: (problem.generate(0, problem.generator_class()), {}), **self.cases}

    def _variants(self) -> Iterator[tuple[str, tuple[str, dict[str, Any]]]]:
        """Each algorithm with its defaults, and with every other value of each `TuningChoice`."""
        for name in self._algorithms():
            yield name, (name, {})
            model = self._problem().algorithm(name).parameter_class
            for field, marker in model.tuning_ranges().items():
                for value in model.choices(field) if isinstance(marker, TuningChoice) else ():
                    if value != model.model_fields[field].default:
                        yield f"{name}/{field}={value}", (name, {field: value})


class ExactContract(Contract):
    """For a problem that also has an exact method."""

    def test_the_exact_method_is_never_beaten(self, read: Read) -> None:
        assert self.easy, "List the instances that it should solve in `easy`."
        for case in self.easy:
            problem, instance = read(case)
            assert problem.exact
            proof = problem.exact(instance, problem.exact.parameter_class()).solve(math.inf)
            assert proof.ending == "optimal"
            assert proof.genes is not None
            assert proof.objectives is not None
            assert problem.checked_solution(instance, proof.genes, proof.objectives).feasible
            assert proof.objectives[0] <= self._best(read, case)[1][0] + 1e-9


def _assert_checker_agrees(started: Started) -> None:
    problem, instance, _, population = started
    rows = zip(*population.with_archive(), strict=True)
    distinct = {tuple(part.tobytes() for part in row): row for row in rows}  # Copies are common.
    for genes, objectives, violation in distinct.values():
        verdict = problem.check(instance, solution := problem.decode(instance, genes))
        assert 0 <= violation < math.inf
        assert verdict.feasible == (violation == 0), verdict.violations
        assert tuple(verdict.objectives) == problem.objectives
        checked = solution.model_copy(update={"objectives": verdict.objectives})
        found = problem.row_objectives(instance, checked)
        assert found == pytest.approx(objectives, rel=1e-9, abs=1e-9), f"It states {objectives}."


def _best_sort_key(started: Started) -> tuple[float, ...]:
    """The violation of the best individual, followed by its values in the goal's order."""
    _, objectives, violation = started.population.with_archive()
    keys = started.problem.goal(started.instance).keys(objectives)
    return min(map(tuple, np.column_stack((violation, keys)).tolist()))


def _best_after_short_search(problem: Problem[Any], instance: Instance) -> tuple[Array, Array]:
    kind = problem.algorithm(problem.default_algorithm)
    algorithm = kind(instance, kind.parameter_class())
    population = algorithm.create(np.random.SeedSequence(1))
    algorithm.evolve(population, 200)
    genes, objectives, violation = population.with_archive()
    row = np.lexsort((*problem.goal(instance).keys(objectives).T[::-1], violation))[0]
    return genes[row], objectives[row]
