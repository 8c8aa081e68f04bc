"""Names beside the points of a plot, none on top of another."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK = "#1c2733"

_SIZE = 7
_PLOT = 340
"""About its width and height, in points, which are not known until it is laid out."""
_LETTER, _LINE = 0.56 * _SIZE, _SIZE + 1.5


def label_points(axes: Axes, points: Mapping[str, Sequence[float]], beside: bool = False) -> None:
    """Each goes above or below its point, or else beside it; or first `beside`; or is left out."""
    places = np.array(list(points.values()), float).reshape(-1, 2)
    spans = np.ptp(places, axis=0) if len(places) else np.ones(2)
    taken = [(*at, 3.0, 3.0) for at in _PLOT * places / np.where(spans, spans, 1)]
    for (name, point), (x, y, _, _) in zip(points.items(), list(taken), strict=True):
        width = _LETTER * len(name)
        ways = [(0, _LINE), (0, -_LINE), (width / 2 + 6, 0), (-width / 2 - 6, 0)]
        for right, up in reversed(ways) if beside else ways:
            if all(
                2 * abs(x + right - other_x) > width + across
                or 2 * abs(y + up - other_y) > _LINE + tall
                for other_x, other_y, across, tall in taken
            ):
                taken.append((x + right, y + up, width, _LINE))
                text = axes.annotate(
                    name, (point[0], point[1]), (right, up), textcoords="offset points"
                )
                text.set(size=_SIZE, color=INK, ha="center", va="center", parse_math=False)
                break
