"""What the schematics share."""

import itertools
from collections.abc import Callable

import schemdraw
import schemdraw.elements as elm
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


def wire(d: schemdraw.Drawing, *points: tuple[float, float]) -> None:
    for start, end in itertools.pairwise(points):
        d.add(elm.Line().endpoints(start, end))


def transistor(
    d: schemdraw.Drawing, x: float, top: float, name: str, gate: str = "", pmos: bool = False
) -> elm.Element:
    """Its channel runs 1.5 down from (x, top)."""
    device = (elm.PFet if pmos else elm.NFet)().reverse().theta(0).anchor("source" if pmos else "drain").at((x, top))
    d.add(device)
    d.add(elm.Label().at((x + 0.15, top - 0.75)).label(name, halign="left"))
    if gate:
        d.add(elm.Label().at((x - 1.5, top - 0.75)).label(gate, halign="right"))
    return device
