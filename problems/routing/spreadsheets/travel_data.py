"""From a table's coordinates, matrices and speed to the distances and times of an instance."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from problems.parsing.line_reader import show
from problems.parsing.units import KILOMETRES, LENGTH, MILES, MINUTES, Unit, unit_named
from problems.population import Array
from problems.reading import ColumnUse
from problems.routing.distances import distance_matrix, points_from_distances
from problems.routing.spreadsheets.closed_roads import closed_roads, with_barriers
from problems.routing.spreadsheets.errors import ErrorList
from problems.routing.spreadsheets.matrices import Matrix
from problems.routing.spreadsheets.matrix_units import doubts_about_matrices
from problems.routing.spreadsheets.options import TableOptions
from problems.routing.spreadsheets.positions import read_points
from problems.routing.spreadsheets.table import TableRecord
from problems.routing.travel import EARTH_RADIUS, Atlas


@dataclass
class TravelData:
    options: TableOptions
    errors: ErrorList
    where: str
    matrices: Mapping[str, Matrix]
    """Under "distances" and "times"."""
    clock: bool
    window_unit: Unit | None
    """That of the windows, if they are not in minutes."""
    other_time_unit: Unit | None
    """Any unit but minutes in which the table has times."""

    def read(self, order: Sequence[TableRecord], timed: bool) -> tuple[Array | None, Atlas]:
        """`timed` says that the problem needs travel times. The matrices are not yet converted."""
        unit = (
            self.length_unit if self.options.unit or (self.clock and self.options.speed) else None
        )
        points, on_earth = read_points(order, not self.matrices, unit)
        radius = EARTH_RADIUS[self.length_unit.symbol] if on_earth else None
        has_unit = self._matrix_unit or "x" in order[0].table.targets
        if self.options.unit and not (on_earth or has_unit):
            self.errors.add_note(
                self.where, "the option unit changes nothing, since no distance names a unit."
            )
        speed = self._speed(on_earth, timed)
        return points, Atlas(
            speed=speed, radius=radius, located=points is not None, clock=self.clock
        )

    def with_matrices(
        self, points: Array | None, atlas: Atlas, horizon: float, fixed_length: float
    ) -> tuple[Array, Atlas]:
        """Call this only if there is no error.

        No plan without a closed road ends after `horizon`, apart from its travel. Its costs other
        than travel are worth at most the distance `fixed_length`.
        """
        closures = [
            closed_roads(m, self.options.closed_from, self.errors) for m in self.matrices.values()
        ]
        closed = np.logical_or.reduce(closures) if any(each.any() for each in closures) else None
        if self.options.closed_from and closed is None:
            self.errors.add_note(self.where, "the option closed_from closes no road.")
        distances, times = (self._converted(kind) for kind in ("distances", "times"))
        if points is not None and times is not None and distances is None and closed is not None:
            distances = distance_matrix(atlas, points)
        if points is None and distances is None:
            distances = times
        atlas = replace(atlas, distances=distances, times=times, closed=closed)
        if points is None:
            points = points_from_distances(atlas.open_distances())
        for where, doubt in doubts_about_matrices(
            self.matrices, points, atlas, self.length_unit, self.other_time_unit
        ):
            self.errors.add_note(where, doubt)
        return points, atlas if closed is None else with_barriers(atlas, horizon, fixed_length)

    @property
    def columns(self) -> list[ColumnUse]:
        uses = []
        for kind, matrix in self.matrices.items():
            unit = unit_text(matrix.unit, self._target(kind))
            uses += [*matrix.other_columns, ColumnUse(matrix.where, matrix.title, kind, unit)]
        return list(dict.fromkeys(uses))

    @property
    def _matrix_unit(self) -> Unit | None:
        return self.matrices["distances"].unit if "distances" in self.matrices else None

    @property
    def length_unit(self) -> Unit:
        """Miles if the matrix is in them, and otherwise km, unless the option says otherwise."""
        stated = self._matrix_unit
        usual = MILES if stated and stated.symbol in ("miles", "yd", "ft") else KILOMETRES
        return unit_named(self.options.unit or "", LENGTH) or usual

    def _target(self, kind: str) -> Unit:
        return self.length_unit if kind == "distances" else MINUTES

    def _converted(self, kind: str) -> Array | None:
        if (matrix := self.matrices.get(kind)) is None:
            return None
        values, unit, target = matrix.values, matrix.unit, self._target(kind)
        if unit and unit.size != target.size:
            values *= unit.size
            values /= target.size
            if kind == "distances" and not self.options.unit:
                self.errors.add_note(
                    matrix.where,
                    f"the distances are converted from {unit.symbol} to {target.symbol}, and so a "
                    f"speed or a cost counts in {target.symbol}. The option unit sets that.",
                )
        return values

    def _speed(self, on_earth: bool, timed: bool) -> float | None:
        """The distance in a minute, or in the table's own unit of time."""
        speed = self.options.speed
        if "times" in self.matrices:
            if speed:
                what = "there are both travel times and a speed"
                self.errors.add(self.where, 0, what, "Leave out one of the two.")
            return None
        if on_earth or self.clock:
            if timed and not speed:
                remedy = "Give the option speed, in distance an hour, or a matrix as times."
                self.errors.add_missing_option(
                    self.where, "nothing says how long a trip takes", remedy
                )
            return speed and speed / 60
        if not (unit := self.window_unit):
            return speed
        self.errors.add_note(
            self.where,
            f"the windows are in {unit.symbol}, so the speed is read as {show(speed or 1)} per "
            f"{unit.symbol}. The plan shows times in minutes.",
        )
        return (speed or 1) * MINUTES.size / unit.size


def unit_text(unit: Unit | None, target: Unit | None) -> str:
    if not unit or not target or unit.size == target.size:
        return unit.symbol if unit else ""
    return f"{unit.symbol}, converted to {target.symbol}"
