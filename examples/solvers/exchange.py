"""What the solvers here share: reading an instance, and writing routes that Skerry can check.

They read Li & Lim's files, and work in whole numbers. Fractional distances are scaled
and rounded up, so a solution that is feasible for them is feasible in exact arithmetic.
"""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

_SCALE = 1000
"""Ten times this overflows VROOM's 32-bit costs at 1,000 stops."""


class Model(NamedTuple):
    """Place 0 is the depot."""

    vehicles: int
    capacity: int
    points: list[list[float]]
    travel: list[list[int]]
    """Distance and time, from row to column."""
    loads: list[int]
    """Below 0 at the delivery of a request."""
    requests: list[list[int]]
    """Pickup and delivery."""
    windows: list[list[int]]
    """When service may start, or the depot is open."""
    service: list[int]


def command_line() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser()
    parser.add_argument("instance", type=Path)
    parser.add_argument("solution", type=Path)
    parser.add_argument("seconds", type=float)
    parser.add_argument("seed", type=int)
    return parser


def is_vrplib(path: Path) -> bool:
    return "DIMENSION" in path.read_text()


def serve(
    solve: Callable[[Model, float, int], list[list[int]]], parser: argparse.ArgumentParser
) -> None:
    """Be a solver's program. `solve` gets seconds and a seed, and returns each route's stops."""
    arguments = parser.parse_args()
    if is_vrplib(arguments.instance):
        parser.error("this script takes only Li & Lim's files")
    routes = solve(_li_and_lim(arguments.instance), arguments.seconds, arguments.seed)
    write_routes(arguments.solution, "Route {} :", [route for route in routes if route])


def write_routes(path: Path, label: str, routes: list[list[int]]) -> None:
    lines = (" ".join([label.format(n), *map(str, route)]) for n, route in enumerate(routes, 1))
    path.write_text("\n".join(lines) + "\n")


def _li_and_lim(path: Path) -> Model:
    vehicles, capacity = map(float, path.read_text().split()[:2])
    _, x, y, loads, earliest, latest, service, _, delivery = np.loadtxt(path, skiprows=1).T
    requests = [[pickup, int(delivery[pickup])] for pickup in np.flatnonzero(loads > 0).tolist()]

    def scaled(values: np.ndarray) -> list:
        return np.rint(values * _SCALE).astype(int).tolist()

    return Model(
        vehicles=min(int(vehicles), len(requests)),
        capacity=int(capacity * _SCALE),  # PyVRP weighs loads and times alike against distance.
        points=np.column_stack((x, y)).tolist(),
        travel=np.ceil(np.hypot(x - x[:, None], y - y[:, None]) * _SCALE).astype(int).tolist(),
        loads=scaled(loads),
        requests=requests,
        windows=scaled(np.column_stack((earliest, np.minimum(latest, latest[0])))),
        service=scaled(service),
    )
