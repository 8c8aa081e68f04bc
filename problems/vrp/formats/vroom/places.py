"""The places of a VROOM file, and the travel between them for each profile."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from problems.errors import InputError, refuse_all
from problems.population import Array
from problems.routing.distances import points_from_distances
from problems.routing.limits import refuse_large_matrix
from problems.routing.metric import Metric, rounded
from problems.routing.travel import EARTH_RADIUS
from problems.vrp.formats.vroom.model import AtlasInSeconds
from problems.vrp.formats.vroom.schema import DEFAULT_PROFILE, Matrices, Request, Vehicle
from problems.vrp.instance import Profile

MAX_ROUNDED_PLACES = 3_000
"""Only a matrix can hold whole seconds. With more places, it would take too much memory."""

Coordinates = tuple[float, float]


class Places:
    """Only the locations that are used become places, in the order of their first use."""

    def __init__(self, path: Path, request: Request, speed: float | None) -> None:
        self.notes: list[str] = []
        self._path, self._speed = path, speed
        self._users: dict[str, list[Vehicle]] = {}
        for vehicle in request.vehicles:
            self._users.setdefault(vehicle.profile_name, []).append(vehicle)
        self._matrices = self._matrices_of(request)
        self._is_indexed = any(dict(_given(each)) for each in self._matrices.values())
        self._locations = list(_locations(request))
        refuse_all(f"{path}, at {fault}" for fault in self._faults())

        self._numbers: dict[int | Coordinates | None, int] = {}
        points: dict[int, Coordinates] = {}
        for _, index, point in self._locations:
            number = self._numbers.setdefault(self._key(index, point), len(self._numbers))
            if point is not None:
                points.setdefault(number, point)
        if self._is_indexed:
            refuse_large_matrix(str(path), min(len(self._numbers), len(request.tasks)))
        located = len(points) == len(self._numbers)
        on_earth = located and all(map(_is_on_earth, points.values()))
        self._atlas = AtlasInSeconds(
            radius=EARTH_RADIUS["m"] if on_earth else None, located=located
        )
        self.points = np.array([points.get(n, (0, 0)) for n in self._numbers.values()], np.float64)

        self.has_distances = True
        self.profile_names = list(self._users)
        self.profiles = tuple(map(self._profile, self.profile_names))
        if not located:
            self.points = points_from_distances(self.profiles[0].atlas.open_distances())
        if speed is not None and all(map(self._has_durations, self._users)):
            self.notes.append("the option speed changes nothing, since the file has durations.")

    def number_of(self, index: int | None, point: Coordinates | None) -> int | None:
        return self._numbers.get(self._key(index, point))

    def name_of(self, place: int) -> str:
        """By its index in the matrices if there are any, and otherwise by its number from 1."""
        return f"location-{list(self._numbers)[place] if self._is_indexed else place + 1}"

    def _key(self, index: int | None, point: Coordinates | None) -> int | Coordinates | None:
        return index if self._is_indexed else point

    def _has_durations(self, name: str) -> bool:
        return name in self._matrices and self._matrices[name].durations is not None

    def _matrices_of(self, request: Request) -> dict[str, Matrices]:
        if request.matrices is None and request.matrix is not None:
            return {DEFAULT_PROFILE: Matrices.model_construct(durations=request.matrix)}
        if request.matrix is not None:
            self.notes.append('"matrix" is ignored, as in VROOM, since there are "matrices".')
        return request.matrices or {}

    def _faults(self) -> Iterator[str]:
        sizes = [
            (len(matrix), f'the {kind} of "{name}"')
            for name, matrices in self._matrices.items()
            for kind, matrix in _given(matrices)
            if name in self._users
        ]
        size, smallest = min(sizes, default=(np.inf, ""))
        for key, index, point in self._locations:
            if self._is_indexed and index is None:
                yield f"{key}_index: this key is missing. With a matrix, every location needs it."
            elif index is not None and index >= size:
                yield (
                    f"{key}_index: {index} is outside {smallest}, whose rows count from 0 to "
                    f"{size - 1}. Correct it, or extend the matrix."
                )
            elif not self._is_indexed and index is not None:
                yield f'{key}_index: the file has no matrix. Add "matrices", or remove this key.'
            elif not self._is_indexed and point is None:
                yield f"{key}: this key is missing. Give [longitude, latitude]."
            elif not self._is_indexed and point is not None and not _is_on_earth(point):
                yield f"{key}: {list(point)} is not on the earth. Give [longitude, latitude]."

    def _profile(self, name: str) -> Profile:
        rows = np.array(list(self._numbers))
        given = {
            kind: matrix[np.ix_(rows, rows)].astype(np.float64)
            for kind, matrix in _given(self._matrices.get(name, Matrices()))
        }
        atlas = replace(self._atlas, distances=given.get("distances"), times=given.get("durations"))
        if atlas.times is None:
            atlas = self._with_speed(name, atlas)
        elif atlas.distances is None:
            atlas = self._without_distances(name, atlas)
        return Profile(atlas=atlas, costs=given.get("costs"))

    def _with_speed(self, name: str, atlas: AtlasInSeconds) -> AtlasInSeconds:
        others = ", ".join(f'"{other}"' for other in filter(self._has_durations, self._matrices))
        lack = f'{self._path}: the profile "{name}" has no durations'
        lack += f" (there are some for {others})" if others else ""
        mend = f"Add matrices.{name}.durations"
        if atlas.radius is None and atlas.distances is None:
            raise InputError(f"{lack}, and not every location has coordinates. {mend}.")
        if self._speed is None:
            raise InputError(
                f"{lack}, and Skerry asks no routing server. {mend}, or give a speed in km/h, as "
                "in --option speed=40.",
                key=("options", "speed"),
            )
        along = "its distances" if atlas.distances is not None else "great circles, not roads,"
        self.notes.append(f'the profile "{name}" travels along {along} at {self._speed:g} km/h.')
        speed = self._speed / 3.6
        if atlas.distances is None and len(self.points) > MAX_ROUNDED_PLACES:
            return replace(atlas, speed=speed)
        distances = atlas.distances
        if distances is None:
            distances = Metric.direct(atlas, self.points).full_matrix()
        times = rounded(distances / speed, "nearest")
        return replace(atlas, distances=rounded(distances, "nearest"), times=times)

    def _without_distances(self, name: str, atlas: AtlasInSeconds) -> AtlasInSeconds:
        users = (v for v in self._users[name] if v.costs.per_km or v.max_distance is not None)
        if (user := next(users, None)) is None:
            self.has_distances = False
        elif atlas.radius is None:
            key = "per_km" if user.costs.per_km else "max_distance"
            raise InputError(
                f'{self._path}: vehicle {user.id} has "{key}", but its profile has no distances. '
                f"Add matrices.{name}.distances, or remove that key."
            )
        else:
            self.notes.append(
                f'the profile "{name}" has no distances, so per_km and max_distance apply to '
                "great circles."
            )
        return atlas if atlas.radius else replace(atlas, distances=atlas.times)


def _given(matrices: Matrices) -> Iterator[tuple[str, Array]]:
    return ((kind, matrix) for kind, matrix in matrices if matrix is not None)


def _is_on_earth(point: Coordinates) -> bool:
    return abs(point[0]) <= 180 and abs(point[1]) <= 90


def _locations(request: Request) -> Iterator[tuple[str, int | None, Coordinates | None]]:
    """The JSON path, the index and the coordinates of each."""
    for number, vehicle in enumerate(request.vehicles):
        ends = {
            "start": (vehicle.start_index, vehicle.start),
            "end": (vehicle.end_index, vehicle.end),
        }
        for key, (index, point) in ends.items():
            if index is not None or point is not None:
                yield f"vehicles[{number}].{key}", index, point
    for key, (_, task) in request.tasks.items():
        yield f"{key}.location", task.location_index, task.location
