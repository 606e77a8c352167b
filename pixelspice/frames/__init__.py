"""Pictures as a sensor would give them, from a study's simulated figures."""

from pixelspice.frames.simulation import Frame, simulate_frame

__all__ = ["Frame", "simulate_frame"]
