"""What all pictures share. They use no global state of Matplotlib's, so any thread may draw."""

import math
import textwrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from experiments.formatting import printable

MUTED = "#9aa7b4"


def tidy(axes: Axes, grid: bool = True) -> Axes:
    axes.spines[["top", "right"]].set_visible(False)
    axes.ticklabel_format(useOffset=False)
    if grid:
        axes.grid(color="#e6eaee")
        axes.set_axisbelow(True)
    return axes


def single(title: str, height: float = 4.4) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(6.4, height), layout="constrained")
    axes = tidy(figure.subplots())
    axes.set_title(textwrap.fill(literal(title), 62), loc="left")
    return figure, axes


def panels(count: int, share_y: bool = True) -> tuple[Figure, list[Axes]]:
    """As wide as the page."""
    rows = math.ceil(count / 4)
    columns = math.ceil(count / rows)
    size = (12.8 if count > 1 else 6.4, 3.2 * rows + (1.2 if count < 3 else 0.3))
    figure = Figure(figsize=size, layout="constrained")
    for place in range(count):
        shared = figure.axes[0] if place and share_y else None
        tidy(figure.add_subplot(rows, columns, place + 1, sharey=shared))
    return figure, figure.axes


def counting(axes: Axes, label: str) -> None:
    """Make the horizontal axis one of whole numbers."""
    axes.set_xlabel(label)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))


def literal(text: str, longest: int = 90) -> str:
    """A user's text, which Matplotlib must not take for a formula or for a hidden label."""
    text = printable(text)
    text = text if len(text) <= longest else f"{text[: longest // 2 - 1]}…{text[-longest // 2 :]}"
    return " " * text.startswith("_") + text.replace("$", r"\$")
