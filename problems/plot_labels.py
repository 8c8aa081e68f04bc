"""Labelling the points of a plot so that no labels overlap."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK = "#1c2733"

_FONT_SIZE = 7
_PLOT_SIZE = 340
"""An estimate of the plot's width and height in points.

The true size is known only after layout.
"""
_LETTER_WIDTH, _LINE_HEIGHT = 0.56 * _FONT_SIZE, _FONT_SIZE + 1.5


def label_points(axes: Axes, points: Mapping[str, Sequence[float]], beside: bool = False) -> None:
    """Put each label above or below its point, or else beside it.

    With `beside`, the sides are tried first. A label that fits nowhere is left out.
    """
    coordinates = np.array(list(points.values()), float).reshape(-1, 2)
    spans = np.ptp(coordinates, axis=0) if len(coordinates) else np.ones(2)
    boxes = [(*at, 3.0, 3.0) for at in _PLOT_SIZE * coordinates / np.where(spans, spans, 1)]
    for (name, point), (x, y, _, _) in zip(points.items(), list(boxes), strict=True):
        width = _LETTER_WIDTH * len(name)
        offsets = [(0, _LINE_HEIGHT), (0, -_LINE_HEIGHT), (width / 2 + 6, 0), (-width / 2 - 6, 0)]
        for right, up in reversed(offsets) if beside else offsets:
            if all(
                2 * abs(x + right - other_x) > width + other_width
                or 2 * abs(y + up - other_y) > _LINE_HEIGHT + other_height
                for other_x, other_y, other_width, other_height in boxes
            ):
                boxes.append((x + right, y + up, width, _LINE_HEIGHT))
                text = axes.annotate(
                    name, (point[0], point[1]), (right, up), textcoords="offset points"
                )
                text.set(size=_FONT_SIZE, color=INK, ha="center", va="center", parse_math=False)
                break
