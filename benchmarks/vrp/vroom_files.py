"""Writes 30 VROOM files of 50 to 1,000 tasks. Each draws its own mix of VROOM's rules."""

import argparse
import json
import math
import random
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from problems.population import Array

SIZES = (50, 75, 100, 150, 200, 300, 400, 500, 750, 1000)
FILES = 30

_HOUR, _MORNING = 3600, 8 * 3600
_TIMESTAMP = 1_790_000_000 // 86_400 * 86_400
_RULES = {
    "shipments": 0.5,
    "windows": 0.7,
    "several windows": 0.4,
    "breaks": 0.45,
    "skills": 0.45,
    "priorities": 0.45,
    "pickups": 0.4,
    "setup": 0.3,
    "costs": 0.55,
    "cost matrix": 0.15,
    "two profiles": 0.3,
    "speed factors": 0.25,
    "limits": 0.35,
    "open routes": 0.25,
    "homes": 0.15,
    "two shifts": 0.25,
    "too few vehicles": 0.33,
    "timestamps": 0.3,
}
"""The share of files that have each."""

Record = dict[str, Any]


class _Day:
    """One day's work in an invented region. Places are in metres from its centre."""

    def __init__(self, tasks: int, seed: str) -> None:
        self.rng = rng = random.Random(seed)
        self.tasks = tasks
        self.rules = {rule for rule, share in _RULES.items() if rng.random() < share}
        self.radius = rng.choice((8_000, 15_000, 30_000))
        self.morning = _MORNING + _TIMESTAMP * ("timestamps" in self.rules)
        self.dimensions, self.service = rng.choice((1, 1, 2, 3)), rng.choice((120, 300, 600))
        self.towns = [self._anywhere() for _ in range(rng.randint(2, 8))]
        self.urban = rng.uniform(0.2, 0.9)
        self.points: list[tuple[float, float]] = []
        self.depots = [self._place() for _ in range(rng.choice((1, 1, 2, 4)))]

    def request(self) -> Record:
        share = self.rng.choice((0.2, 0.5, 1)) * ("shipments" in self.rules)
        pairs = int(self.tasks * share / 2)
        jobs = [self._job(number + 1) for number in range(self.tasks - 2 * pairs)]
        shipments = [self._shipment(len(jobs) + 2 * number + 1) for number in range(pairs)]
        vehicles = list(self._vehicles())
        profiles = sorted({vehicle["profile"] for vehicle in vehicles})
        matrices = {profile: self._matrices(profile) for profile in profiles}
        return {"vehicles": vehicles, "jobs": jobs, "shipments": shipments, "matrices": matrices}

    def _anywhere(self) -> tuple[float, float]:
        return self.radius * self.rng.uniform(-1, 1), self.radius * self.rng.uniform(-1, 1)

    def _place(self) -> int:
        rng, spread = self.rng, self.radius / 8
        (x, y), is_urban = rng.choice(self.towns), rng.random() < self.urban
        self.points.append(
            (rng.gauss(x, spread), rng.gauss(y, spread)) if is_urban else self._anywhere()
        )
        return len(self.points) - 1

    def _location(self, key: str, place: int) -> Record:
        x, y = self.points[place]
        return {key: [round(5 + x / 73_000, 5), round(49 + y / 111_200, 5)], f"{key}_index": place}

    def _task(self, number: int, first_hour: float, last_hour: float) -> Record:
        """A window opens between these hours after the morning."""
        rng = self.rng
        is_shared = "setup" in self.rules and rng.random() < 0.25
        task = {"id": number, "service": 30 * round(self.service * rng.uniform(0.5, 1.5) / 30)}
        task |= self._location(
            "location", rng.randrange(len(self.points)) if is_shared else self._place()
        )
        if "setup" in self.rules:
            task["setup"] = 180
        spans: list[list[int]] = []
        if "windows" in self.rules and rng.random() < 0.75:
            opens = self.morning + 900 * round(4 * rng.uniform(first_hour, last_hour))
            spans.append([opens, opens + _HOUR * rng.choice((1, 2, 2, 4))])
            if "several windows" in self.rules and rng.random() < 0.4:
                spans = [[opens, opens + _HOUR], [opens + 3 * _HOUR, opens + 5 * _HOUR]]
        return task | ({"time_windows": spans} if spans else {})

    def _amount(self) -> list[int]:
        return [self.rng.randint(1, 19) for _ in range(self.dimensions)]

    def _needs(self) -> Record:
        needs: Record = {}
        if "skills" in self.rules and self.rng.random() < 0.3:
            needs["skills"] = [self.rng.randint(1, 3)]
        if "priorities" in self.rules:
            needs["priority"] = self.rng.choice((0, 0, 0, 1, 5, 10, 50, 100))
        return needs

    def _job(self, number: int) -> Record:
        choices = [["delivery"], ["delivery"], ["pickup"], ["delivery", "pickup"]]
        keys = self.rng.choice(choices) if "pickups" in self.rules else choices[0]
        return self._task(number, 0, 7) | {key: self._amount() for key in keys} | self._needs()

    def _shipment(self, number: int) -> Record:
        hour = self.rng.uniform(0, 4.5)
        pickup, delivery = (
            self._task(number, hour, hour),
            self._task(number + 1, hour + 1.5, hour + 3),
        )
        return {"pickup": pickup, "delivery": delivery, "amount": self._amount(), **self._needs()}

    def _vehicles(self) -> Iterator[Record]:
        """Their number follows from a rough estimate of the tasks that one can serve."""
        rng = self.rng
        leg = 0.3 * self.radius / math.sqrt(self.tasks) * (1.5 if "shipments" in self.rules else 1)
        per_route = min(6 * _HOUR / (self.service + leg), rng.choice((12, 20, 40)))
        supply = rng.uniform(0.5, 0.8) if "too few vehicles" in self.rules else rng.uniform(1.4, 2)
        models = [self._model(number, per_route) for number in range(rng.randint(2, 4))]
        for number in range(max(2, math.ceil(supply * self.tasks / per_route))):
            start = self._place() if "homes" in self.rules else rng.choice(self.depots)
            vehicle = {"id": number + 1, **models[number % len(models)]}
            vehicle |= self._location("start", start) | self._location("end", start)
            if "open routes" in self.rules and rng.random() < 0.5:
                key = rng.choice(("end", "end", "start"))
                del vehicle[key], vehicle[f"{key}_index"]
            yield vehicle | self._shift(number + 1)

    def _model(self, number: int, per_route: float) -> Record:
        rng, size = self.rng, self.rng.choice((0.7, 1, 1.4))
        is_truck = "two profiles" in self.rules and number % 2
        model: Record = {"profile": "truck" if is_truck else "car"}
        model["capacity"] = [round(10 * per_route * size)] * self.dimensions
        if "skills" in self.rules:
            model["skills"] = (
                [1, 2, 3] if number == 0 else sorted(rng.sample((1, 2, 3), 1 + number % 2))
            )
        if "costs" in self.rules:
            model["costs"] = {"fixed": round(rng.choice((2_000, 8_000)) * size)}
        if "costs" in self.rules and "cost matrix" not in self.rules:
            model["costs"] |= {
                "per_hour": rng.choice((2_400, 3_000, 3_600)),
                "per_km": round(30 * size),
            }
            model["costs"] |= {"per_task_hour": rng.choice((0, 0, 2_400))}
        if "speed factors" in self.rules:
            model["speed_factor"] = rng.choice((0.8, 0.9, 1, 1.15))
        if "limits" in self.rules:
            limits = {
                "max_tasks": math.ceil(per_route),
                "max_travel_time": 2 * _HOUR + self.radius // 4,
                "max_distance": 8 * self.radius,
            }
            model |= dict(rng.sample(sorted(limits.items()), rng.randint(1, 2)))
        return model

    def _shift(self, number: int) -> Record:
        if not {"windows", "breaks", "two shifts"} & self.rules:
            return {}
        start = self.morning + 2 * _HOUR * ("two shifts" in self.rules and self.rng.random() < 0.5)
        shift: Record = {"time_window": [start, start + 9 * _HOUR]}
        if "breaks" in self.rules:
            lunch = [[start + 7 * _HOUR // 2, start + 5 * _HOUR]]
            shift["breaks"] = [{"id": number, "service": 1_800, "time_windows": lunch}]
            if "several windows" in self.rules:
                spans = [[start + h * _HOUR, start + h * _HOUR + 1_800] for h in (6, 7)]
                shift["breaks"].append(
                    {"id": 1_000 + number, "service": 600, "time_windows": spans}
                )
        return shift

    def _matrices(self, profile: str) -> Record:
        """Streets partly follow a grid, a river has one bridge, and one-way streets add detours."""
        points = np.array(self.points)
        leaving, entering = np.array([[self.rng.uniform(0, 400) for _ in points] for _ in "ab"])
        metres, to_bridge = _streets(points[:, np.newaxis] - points), _streets(points)
        crosses = (points[:, 0] > 0)[:, np.newaxis] != (points[:, 0] > 0)
        metres = np.where(crosses, to_bridge[:, np.newaxis] + to_bridge, metres)
        metres += leaving[:, np.newaxis] + entering
        metres *= np.where(points[:, 1, np.newaxis] < points[:, 1], 1.04, 1)
        np.fill_diagonal(metres, 0)
        in_town = np.minimum(metres, 3_000)
        seconds = (in_town / 8 + (metres - in_town) / 18) * (1.25 if profile == "truck" else 1)
        matrices = {"durations": seconds, "distances": metres}
        if "cost matrix" in self.rules:
            matrices["costs"] = seconds / 2 + metres / 30 + 400 * crosses
        return {kind: np.rint(matrix).astype(int).tolist() for kind, matrix in matrices.items()}


def _streets(offsets: Array) -> Array:
    lengths: Array = 0.6 * np.sqrt(np.square(offsets).sum(axis=-1)) + 0.5 * abs(offsets).sum(
        axis=-1
    )
    return lengths


def write_files(folder: Path, seed: int = 0, count: int = FILES) -> Iterator[Path]:
    """Write the files one by one, from the smallest."""
    folder.mkdir(parents=True, exist_ok=True)
    for number in range(count):
        tasks = SIZES[number * len(SIZES) // FILES]
        path = folder / f"day{number + 1:02}-{tasks}.json"
        request = _Day(tasks, f"{seed} {number}").request()
        path.write_text(json.dumps(request, separators=(",", ":")), encoding="utf-8")
        yield path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    for path in write_files(arguments.folder, arguments.seed):
        print(path, flush=True)


if __name__ == "__main__":
    main()
