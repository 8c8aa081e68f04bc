"""What all pictures share. They use no global state of Matplotlib's, so any thread may draw."""

import math
import textwrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from experiments.formatting import printable

MUTED = "#9aa7b4"


def style_axes(axes: Axes, grid: bool = True) -> Axes:
    axes.spines[["top", "right"]].set_visible(False)
    axes.ticklabel_format(useOffset=False)
    if grid:
        axes.grid(color="#e6eaee")
        axes.set_axisbelow(True)
    return axes


def single_plot(title: str, height: float = 4.4) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(6.4, height), layout="constrained")
    axes = style_axes(figure.subplots())
    axes.set_title(textwrap.fill(escaped(title), 62), loc="left")
    return figure, axes


def panels(count: int, share_y: bool = True) -> tuple[Figure, list[Axes]]:
    """A figure with `count` panels, up to four in a row."""
    rows = math.ceil(count / 4)
    columns = math.ceil(count / rows)
    size = (12.8 if count > 1 else 6.4, 3.2 * rows + (1.2 if count < 3 else 0.3))
    figure = Figure(figsize=size, layout="constrained")
    for number in range(count):
        shared = figure.axes[0] if number and share_y else None
        style_axes(figure.add_subplot(rows, columns, number + 1, sharey=shared))
    return figure, figure.axes


def integer_x_axis(axes: Axes, label: str) -> None:
    """Label the horizontal axis, and put its ticks on whole numbers."""
    axes.set_xlabel(label)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))


def escaped(text: str, longest: int = 90) -> str:
    """Shorten and escape a user's text, which Matplotlib could take for maths or a hidden label."""
    text = printable(text)
    text = text if len(text) <= longest else f"{text[: longest // 2 - 1]}…{text[-longest // 2 :]}"
    return " " * text.startswith("_") + text.replace("$", r"\$")
