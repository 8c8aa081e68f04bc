"""Recognising closed roads, keeping searches off them, and finding what they cut off."""

import re

import numpy as np

from problems.parsing.line_reader import MAX_MAGNITUDE, show
from problems.population import Array
from problems.routing.spreadsheets.errors import ErrorList
from problems.routing.spreadsheets.matrices import Matrix
from problems.routing.travel import Atlas

_INTEGER_LIMITS = (2**15 - 1, 2**16 - 1, 2**31 - 1, 2**32 - 1)
_LEAST_CLOSED = 999
_SUSPECT_GAP = 100


def closed_roads(matrix: Matrix, closed_from: float | None, errors: ErrorList) -> Array:
    """Whether each entry, as the file has it, stands for a closed road. Add a note if any does."""
    values = matrix.values
    least = closed_from or _least_closed(matrix, errors)
    is_closed: Array = (values >= least) | (values > MAX_MAGNITUDE)
    if count := np.count_nonzero(is_closed):
        least = values[is_closed].min()
        rule = (
            f" An entry of {show(least)} or more closes a road; the option closed_from sets that."
        )
        errors.add_note(
            matrix.where,
            f"closed roads, which no vehicle drives: {count:,}.{rule * bool(least < np.inf)}",
        )
    return is_closed


def _least_closed(matrix: Matrix, errors: ErrorList) -> float:
    """A number closes a road if it stands far above the others. A round one needs a smaller gap."""
    values = matrix.values
    if not values.max() >= _LEAST_CLOSED:
        return np.inf
    lower = values.max(initial=0, where=values < _LEAST_CLOSED)
    large = np.unique(values[values >= _LEAST_CLOSED])
    suspects = []
    with np.errstate(divide="ignore", invalid="ignore"):
        gaps = large / np.append(lower or np.inf, large[:-1])
    for index in np.flatnonzero((gaps >= 5) | np.isin(large, _INTEGER_LIMITS[2:])).tolist():
        value, gap = float(large[index]), gaps[index]
        if value in _INTEGER_LIMITS[2:] or gap >= _gap_that_closes(value):
            return value
        if gap >= _SUSPECT_GAP:
            suspects.append(value)
    if _gap_that_closes(largest := float(large[-1])) <= _SUSPECT_GAP and largest < 1e9:
        suspects.append(largest)
    for value in suspects[:1]:
        errors.add_note(
            matrix.where,
            f"{show(value)} stands out from the other entries, and is read as a long road. If it "
            f"means a closed one, set the option closed_from to {show(value)}.",
        )
    return np.inf


def _gap_that_closes(value: float) -> float:
    if value >= 1e9 or value in _INTEGER_LIMITS or re.fullmatch(r"9+(\.9+)?", show(value)):
        return 5 if value > 1000 else 10
    if re.fullmatch("10{4,}", show(value)):
        return 100
    return 1000 if value >= 1e5 else np.inf


def reached_from(is_closed: Array, origins: Array) -> Array:
    """Whether open roads lead to each place from any of the origins."""
    is_reached = np.zeros(len(is_closed), bool)
    while len(origins):
        is_reached[origins] = True
        origins = np.flatnonzero(~is_closed[origins].all(axis=0) & ~is_reached)
    return is_reached


def with_barriers(atlas: Atlas, horizon: float, fixed_length: float) -> Atlas:
    """Make each closed road longer and slower than twice any plan that avoids them all.

    A search then needs no rule for it. A larger number that the user wrote is kept.
    """
    closed, distances, times = atlas.closed, atlas.distances, atlas.times
    assert closed is not None
    assert distances is not None

    def longest_plan(values: Array) -> float:
        return 2 * len(values) * float(values.max(initial=0, where=~closed)) + 1

    length = longest_plan(distances) + fixed_length
    if times is None:
        length += horizon * (atlas.speed or 1)
    for values, least in ((distances, length), (times, horizon)):
        if values is not None:
            least = 4 * (least + longest_plan(values))
            written = values[closed]
            values[closed] = np.where(
                (least < written) & (written <= MAX_MAGNITUDE), written, least
            )
    return atlas
