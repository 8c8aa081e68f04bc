"""The serial share of an epoch in which islands share one plan, and what it allows on many cores.

The islands take turns in this process. An epoch with one core for each would last as long as the
driver's work, one message to and from each worker, and the slowest island's task.
"""

import pickle
import time
from collections.abc import Sequence
from statistics import fmean
from typing import Any

from benchmarks.memetic.capacitated import stops_of
from benchmarks.memetic.runner import public
from benchmarks.support import best_known
from experiments.inputs.instances import Inputs
from islands import Archipelago, Placement, Search, evolve
from islands.execution.base import ask_each

CORES = (2, 32, 256)
SECONDS = 180
"""The projected search is as long as this. It decides the migration interval."""
EPOCHS = 2


class TimedWorkers:
    """One worker for each island, in this process. Only the tasks count as parallel."""

    def __init__(self, count: int) -> None:
        self.count = count
        self.seconds: list[float] = []

    def want(self, cores: int) -> None:
        """There is no autoscaler."""

    def muster(self, interrupted: Any) -> int:
        return self.count

    def install(self, residents: Sequence[Any]) -> None:
        self._tasks, self._requests = residents, list[tuple[int, bytes]]()

    def post(self, worker: int, request: Any) -> None:
        self._requests.append((worker, pickle.dumps(request)))

    def receive(self) -> tuple[int, Any]:
        (worker, request), started = self._requests.pop(), time.process_time()
        answer = pickle.dumps(self._tasks[worker](pickle.loads(request)))
        self.seconds.append(time.process_time() - started)
        return worker, pickle.loads(answer)


class Echo:
    def warm_up(self) -> None:
        """There is nothing to load."""

    def __call__(self, request: Any) -> Any:
        return request


def message_seconds() -> float:
    """The driver's processor time for one request to a Ray worker, with its answer."""
    with Placement(workers=2).open(at_most=2) as workers:
        workers.install([Echo(), Echo()])
        started = time.process_time()
        for _ in range(500):
            ask_each(workers, [0, 0])
        return (time.process_time() - started) / 1000


def project(inputs: Inputs, cores: int, message: float) -> str:
    search = Search(islands=cores, generations=1000 * SECONDS)
    interval = Archipelago.build(inputs.problem, inputs.instances[0], search).interval
    search = Search(islands=cores, generations=EPOCHS * interval, migration_interval=interval)
    archipelago = Archipelago.build(inputs.problem, inputs.instances[0], search)
    archipelago.warm_up()
    workers: Any = TimedWorkers(cores)
    times: list[float] = []
    evolve(archipelago, workers, on_progress=lambda _: times.append(time.process_time()))
    work = sum(workers.seconds) / EPOCHS
    driver = (times[-1] - times[0]) / EPOCHS - work
    slowest = fmean(max(workers.seconds[n * cores : (n + 1) * cores]) for n in range(EPOCHS))
    serial = driver + cores * message
    return (
        f"{inputs.title:22}{cores:6}{interval:10}{1000 * serial:11.0f}{1000 * slowest:12.0f}"
        f"{100 * serial / (serial + work):14.2f}{(driver + work) / (serial + slowest):10.1f}"
    )


def main() -> None:
    message = message_seconds()
    print(f"A message takes the driver {1000 * message:.2f} ms.")
    print(f"{'':22} cores  interval  serial ms  slowest ms  serial share %  speed-up")
    inputs = public("mcvrp", max(best_known("italy"), key=stops_of)["file"])
    for cores in CORES:
        print(project(inputs, cores, message), flush=True)


if __name__ == "__main__":
    main()
