"""Figures of a feedback loop."""

import numpy as np

from pixelspice.arrays import Complexes, Floats


def loop_gain(voltage_ratio: Complexes, current_ratio: Complexes) -> Complexes:
    """Middlebrook's double injection, which is right whatever the impedances on the two sides of the break."""
    return (voltage_ratio * current_ratio - 1) / (voltage_ratio + current_ratio + 2)


def crossover(frequencies: Floats, gain: Complexes) -> tuple[float, float] | None:
    """Where the gain first falls through one, and the phase margin there in degrees. None if it never does."""
    level = np.log(np.abs(gain))
    falls = np.flatnonzero((level[:-1] >= 0) & (level[1:] < 0))
    if not len(falls):
        return None
    around = [falls[0] + 1, falls[0]]
    frequency = np.exp(np.interp(0, level[around], np.log(frequencies[around])))
    phase = np.interp(0, level[around], np.degrees(np.unwrap(np.angle(gain)))[around])
    return float(frequency), float(180 + phase)
