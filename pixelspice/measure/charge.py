"""Figures of a node that collects electrons."""

import math

import numpy as np

from pixelspice.arrays import Floats
from pixelspice.units import ELECTRON, thermal_energy


def capacitance(volts_per_electron: float) -> float:
    """C = q / conversion gain, in farads."""
    return ELECTRON / volts_per_electron


def ktc_electrons(farads: float, temperature_c: float) -> float:
    """sqrt(kTC)/q: the rms charge left on a capacitor that was in thermal equilibrium with its switch."""
    return math.sqrt(thermal_energy(temperature_c) * farads) / ELECTRON


def linearity_error(electrons: Floats, response: Floats) -> float:
    """The largest departure from the least-squares line, as a part of the largest response."""
    line = np.polynomial.Polynomial.fit(electrons, response, 1)
    return float(np.abs(response - line(electrons)).max() / np.abs(response).max())


def lag(before: float, first_after: float, settled_after: float) -> float:
    """The part of a step in light that the first frame after it still lacks. Negative if it overshoots."""
    return (first_after - settled_after) / (before - settled_after)
