"""What the schematics share."""

from collections.abc import Callable

import schemdraw
from matplotlib.figure import Figure


def schematic(draw: Callable[[schemdraw.Drawing], None], width: float = 9.6, height: float = 4.6) -> Figure:
    """A figure of that size in inches, holding what `draw` adds to a drawing."""
    figure = Figure(figsize=(width, height))
    axes = figure.subplots()
    drawing = schemdraw.Drawing(canvas=axes, show=False, fontsize=9, lw=1.2)
    draw(drawing)
    drawing.draw(show=False)
    axes.set_aspect("equal")
    axes.set_axis_off()
    return figure
