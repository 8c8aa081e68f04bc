"""Notes on a matrix that names no unit, and whose numbers do not look like minutes or km."""

from collections.abc import Iterator, Mapping

import numpy as np

from problems.parsing.units import KILOMETRES, Unit
from problems.population import Array
from problems.routing.distances import distances_between
from problems.routing.spreadsheets.matrices import Matrix
from problems.routing.spreadsheets.time_units import SAY_THE_UNIT
from problems.routing.travel import Atlas

_SLOWEST, _FASTEST = 2.5 / 60, 5
"""In km per minute."""
_LONGEST_MINUTES, _MOST_DETOUR = 400, 50
_SAMPLE_PLACES = 300


def doubts_about_matrices(
    matrices: Mapping[str, Matrix],
    points: Array,
    atlas: Atlas,
    unit: Unit,
    other_time_unit: Unit | None,
) -> Iterator[tuple[str, str]]:
    """Yield a file and a note. `unit` is that of the distances, which have been converted."""
    sample = np.arange(len(points))[:: 1 + len(points) // _SAMPLE_PLACES]
    cells, is_trip = np.ix_(sample, sample), ~np.eye(len(sample), dtype=bool)
    if atlas.closed is not None:
        is_trip &= ~atlas.closed[cells]
    if not (matrices and is_trip.any()):
        return
    typical = {kind: float(np.median(m.values[cells][is_trip])) for kind, m in matrices.items()}
    direct = 0.0
    if atlas.radius:
        direct = float(np.median(distances_between(atlas, points[sample], points[sample])[is_trip]))
    times, distances = matrices.get("times"), matrices.get("distances")
    if times and times.is_plain:
        length = typical["distances"] if distances and distances.unit else direct
        doubt = _look_of_times(typical["times"], length * unit.size / KILOMETRES.size, atlas.clock)
        if (
            doubt := doubt
            or (other_time_unit and f"other times are in {other_time_unit.symbol}")
            or ""
        ):
            yield times.where, f"the travel times are read as minutes, but {doubt}. {SAY_THE_UNIT}"
    if distances and distances.is_plain and atlas.speed and (atlas.radius or atlas.clock):
        longest = _MOST_DETOUR * direct or _LONGEST_MINUTES * atlas.speed
        if typical["distances"] > longest:
            remedy = 'If so, write "m" in the corner of the matrix, or in the header.'
            note = f"the distances are read as {unit.symbol}, but they look like metres. {remedy}"
            yield distances.where, note


def _look_of_times(minutes: float, kilometres: float, clock: bool) -> str:
    """`kilometres` is 0 if it is not known."""
    if 0 < _FASTEST * minutes < kilometres:
        return "they look like hours (h)"
    is_slow = (
        kilometres < _SLOWEST * minutes if kilometres else clock and minutes > _LONGEST_MINUTES
    )
    return "they look like seconds (s)" if is_slow else ""
