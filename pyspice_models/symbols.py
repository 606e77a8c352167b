"""Symbols of switched-capacitor circuits, for the schematics."""

import schemdraw
import schemdraw.elements as elm

Place = tuple[float, float]

_NODE_COLOUR = "#0072b2"


def switch(d: schemdraw.Drawing, start: Place, end: Place, clock: str) -> None:
    d.add(elm.Switch().endpoints(start, end).label(clock))


def shunt(d: schemdraw.Drawing, node: Place, name: str = "") -> None:
    """A capacitor that hangs from a node to ground."""
    foot = (node[0], node[1] - 1.6)
    d.add(elm.Dot().at(node))
    d.add(elm.Capacitor().endpoints(node, foot).label(name, loc="bottom"))
    d.add(elm.Ground().at(foot))


def amplifier(d: schemdraw.Drawing, minus: Place, reference: str = "") -> Place:
    """Its plus input lies 1.25 under its minus input. Gives the place of its output."""
    symbol = d.add(elm.Opamp().theta(0).anchor("in1").at(minus))
    if reference:
        d.add(elm.Line().at(symbol.in2).left().length(0.5).label(reference, loc="left"))
    return symbol.out[0], symbol.out[1]


def name_nodes(d: schemdraw.Drawing, **places: Place) -> None:
    for name, place in places.items():
        d.add(elm.Label().at(place).label(name, color=_NODE_COLOUR))
