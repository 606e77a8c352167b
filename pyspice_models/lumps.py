"""Identical cells in parallel, placed as few wide ones."""

import math

from PySpice.Spice.Netlist import Circuit

WIDEST_DEVICE = 100e-6
"""A foundry's model cards are binned by size, and commonly end here."""


def add_lumped(
    circuit: Circuit, name: str, cell: str, *pins: object, count: int, width: float, **values: float
) -> None:
    """`count` copies of a cell that has such a parameter. `width` is that of one copy's widest transistor."""
    parts = math.ceil(count / max(WIDEST_DEVICE // width, 1))
    for part in range(parts):
        circuit.X(f"{name}_part{part}" if part else name, cell, *pins, count=count / parts, **values)
