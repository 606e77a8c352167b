"""The schematic of the 3T pixel and its column."""

import itertools
from collections.abc import Iterator

import pandas as pd
import schemdraw
import schemdraw.elements as elm
from matplotlib.figure import Figure

from pyspice_models.drawing import schematic


def draw(_: pd.DataFrame) -> Iterator[tuple[str, Figure]]:
    caption = "The pixel, left, and its column. With read low and loop high, xcol and xamp form the reset amplifier."
    yield caption, schematic(_circuit, height=4.2)


def _wire(d: schemdraw.Drawing, *points: tuple[float, float]) -> None:
    for start, end in itertools.pairwise(points):
        d.add(elm.Line().endpoints(start, end))


def _transistor(
    d: schemdraw.Drawing, x: float, top: float, name: str, gate: str = "", pmos: bool = False
) -> elm.Element:
    """Its channel runs 1.5 down from (x, top)."""
    device = (elm.PFet if pmos else elm.NFet)().reverse().theta(0).anchor("source" if pmos else "drain").at((x, top))
    d.add(device)
    d.add(elm.Label().at((x + 0.15, top - 0.75)).label(name, halign="left"))
    if gate:
        d.add(elm.Label().at((x - 1.5, top - 0.75)).label(gate, halign="right"))
    return device


def _circuit(d: schemdraw.Drawing) -> None:
    _transistor(d, 0, 5, "xrst", "rst")
    amplifier = _transistor(d, 6, 3.25, "xamp")
    _transistor(d, 6, 1.75, "xsel", "sel")
    _wire(d, (0, 3.5), (0, 2.5), (-2.5, 2.5))
    _wire(d, (0, 2.5), amplifier.gate)
    _wire(d, (0, 5), (19, 5))
    _wire(d, (6, 5), (6, 3.25))
    _wire(d, (6, 0.25), (6, -0.5), (19, -0.5))
    d.add(elm.Photodiode().endpoints((-2.5, 0), (-2.5, 2.5)))
    capacitors = (((0, 2.5), (0, 0), "c_pd"), ((2.6, 5), (2.6, 2.5), "c_fb"), ((11, 5), (11, 2.8), "c_bus"))
    for start, end, name in (*capacitors, ((11, -0.5), (11, -2.3), "c_col")):
        d.add(elm.Capacitor().endpoints(start, end).label(name, loc="bottom"))

    _transistor(d, 11, 6.5, "xcol", "bias, or 0 V with read", pmos=True)
    d.add(elm.Vdd().at((11, 6.5)).label("vdd"))
    _transistor(d, 16, 5, "xflush", "flush")
    d.add(elm.Resistor().endpoints((19, 5), (19, 2.8)).label("1/g_out", loc="bottom"))
    _wire(d, (16, 3.5), (16, 2.8), (19, 2.8))
    d.add(elm.Vss().at((16, 2.8)).label("v_reset"))
    _transistor(d, 16, -0.5, "xloop", "loop")
    d.add(elm.Vss().at((16, -2)).label("v_source"))
    d.add(elm.SourceI().endpoints((19, -0.5), (19, -2.3)).label("i_col", loc="bottom"))
    point: tuple[float, float]
    for point in ((-2.5, 0), (0, 0), (11, 2.8), (11, -2.3), (19, -2.3)):
        d.add(elm.Ground().at(point))
    for point in ((0, 2.5), (2.6, 2.5), (2.6, 5), (6, 5), (11, 5), (16, 5), (11, -0.5), (16, -0.5), (16, 2.8)):
        d.add(elm.Dot().at(point))
    for point, name in (((1.3, 2.1), "pd"), ((4.3, 5.35), "bus"), ((8.5, -0.15), "col")):
        d.add(elm.Label().at(point).label(name, color="#0072b2"))
