"""Other open solvers on Skerry's instances, with the same time and cores, and the same checker.

They work in whole numbers. Fractional data are scaled, and rounded to the safe side: travel,
service, loads and openings up, closings and capacities down. A solution that is feasible for a peer
is then feasible in unrounded arithmetic.
"""

import json
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.peers.exchange import CORES, Answer, Model
from benchmarks.support import ROOT, peers_python
from experiments.inputs.instances import Inputs
from problems import InputError, Solution
from problems.mcvrp.instance import McvrpInstance
from problems.mcvrp.kernel_tables import tables_of
from problems.pdptw.instance import PdptwInstance
from problems.routing.checks import TOLERANCE
from problems.routing.pickup_delivery.depots import depot_distances
from problems.routing.pickup_delivery.file import DEPOT

Peer = Literal["pyvrp", "vroom", "ortools"]

_SCALE = 1000
"""Ten times this overflows VROOM's 32-bit costs at 1,000 stops."""
_OVERRUN = 1.1


class Export(NamedTuple):
    model: Model
    ids: Sequence[str]
    """The id of each place in the model."""


def solve_with(peer: Peer, inputs: Inputs, seconds: float) -> Solution | None:
    """A peer's best solution for the one instance of `inputs`, or None if it found none.

    The checker gives the objectives and says whether it is feasible. `figures["seconds"]` is the
    time that the search really took; an overrun is also reported on standard error.
    """
    [instance] = inputs.instances
    if isinstance(instance, PdptwInstance) and instance.objective == "distance":
        export = export_pdptw(instance)
    elif isinstance(instance, McvrpInstance) and len(instance.products) == 1 and peer == "pyvrp":
        export = export_cvrp(instance)
    else:
        raise InputError(
            f"{instance.name}: {peer} is not set up for this instance. Give any peer a pdptw with "
            "objective=distance, or pyvrp an mcvrp with one product."
        )
    answers = _run(peer, export.model, seconds)
    taken = max(answer.seconds for answer in answers)
    if taken > _OVERRUN * seconds:
        print(f"{instance.name}: {peer} took {taken:.1f} s, not {seconds:g}.", file=sys.stderr)
    solutions = [
        _checked(inputs, export.ids, each.routes, taken) for each in answers if each.routes
    ]
    return min(
        solutions,
        key=lambda solution: (not solution.feasible, solution.objectives["distance"]),
        default=None,
    )


def export_pdptw(instance: PdptwInstance) -> Export:
    file = instance.file
    depots = tuple(depot for depot in instance.depots if depot.vehicles)
    count = len(depots)
    nodes = [DEPOT] * count + list(range(1, len(file.ids)))
    travel = file.distances()[np.ix_(nodes, nodes)]
    outward, homeward = depot_distances(file, depots)
    travel[:count, count:], travel[count:, :count] = outward[:, 1:], homeward[:, 1:].T
    np.fill_diagonal(travel, 0)
    scale = _scale(travel, file.demands, file.capacity, file.earliest, file.latest, file.service)
    # The peers' clocks start at 0, and OR-Tools' ends when the depots close.
    opening, closing = file.earliest[DEPOT], file.latest[DEPOT]
    earliest, latest = (np.clip([file.earliest, file.latest], opening, closing) - opening)[:, nodes]
    demands = file.demands[nodes]
    model = Model(
        fleets=[min(depot.vehicles, len(file.pairs)) for depot in depots],
        capacity=_down(file.capacity, scale),
        points=[*([depot.x, depot.y] for depot in depots), *file.points[1:].tolist()],
        travel=_up(travel, scale),
        loads=np.copysign(_up(abs(demands), scale), demands).astype(int).tolist(),
        requests=(file.pairs + count - 1).tolist(),
        windows=np.column_stack((_up(earliest, scale), _down(latest, scale))).tolist(),
        service=_up(file.service[nodes], scale),
    )
    return Export(model, [*(depot.id for depot in depots), *file.ids[1:]])


def export_cvrp(instance: McvrpInstance) -> Export:
    places = [0, *np.flatnonzero(instance.due[:, 0]).tolist()]
    travel = tables_of(instance).distances[np.ix_(places, places)]
    loads, capacity = instance.quantities[places, 0], instance.vehicle.usable
    points = np.zeros((len(places), 2)) if instance.points is None else instance.points[places]
    scale = _scale(travel, loads, capacity)
    model = Model(
        fleets=[instance.vehicles or len(places) - 1],
        capacity=_down(capacity, scale),
        points=points.tolist(),
        travel=_up(travel, scale),
        loads=_up(loads, scale),
        requests=[],
        windows=[],
        service=[],
    )
    return Export(model, [instance.ids[place] for place in places])


def _scale(*data: ArrayLike) -> int:
    """One scale for loads and times, since PyVRP's penalties weigh both against distance."""
    return _SCALE if any(np.mod(values, 1).any() for values in data) else 1


def _up(values: ArrayLike, scale: int) -> Any:
    """The slack keeps a product such as 1.1 * 1000 from being pushed past its whole number."""
    return np.ceil(np.multiply(values, scale * (1 - TOLERANCE / 10))).astype(int).tolist()


def _down(values: ArrayLike, scale: int) -> Any:
    return np.floor(np.multiply(values, scale * (1 + TOLERANCE / 10))).astype(int).tolist()


def _run(peer: Peer, model: Model, seconds: float) -> list[Answer]:
    """VROOM has threads. The others get a process for each core."""
    with TemporaryDirectory() as folder, ThreadPoolExecutor(CORES) as pool:
        path = Path(folder) / "model.json"
        path.write_text(json.dumps(model._asdict()))
        command = [str(peers_python()), "-m", f"benchmarks.peers.{peer}_routes", str(path)]

        def run_lane(lane: int) -> Answer:
            output = subprocess.check_output([*command, str(seconds), str(lane)], cwd=ROOT)
            return Answer(**json.loads(output))

        return list(pool.map(run_lane, range(1 if peer == "vroom" else CORES)))


def _checked(
    inputs: Inputs, ids: Sequence[str], routes: list[list[int]], seconds: float
) -> Solution:
    solution = Solution.model_validate(
        {
            "depots": [{"id": ids[depot]} for depot in sorted({route[0] for route in routes})],
            "routes": [
                {"depot": ids[depot], "stops": [{"id": ids[stop]} for stop in stops]}
                for depot, *stops in routes
            ],
            "seconds": seconds,
        }
    )
    verdict = inputs.problem.check(inputs.instances[0], solution)
    causes = {} if verdict.feasible else {"violations": list(verdict.violations)}
    found = {"feasible": verdict.feasible, "objectives": verdict.objectives}
    return solution.model_copy(update=found | causes)
