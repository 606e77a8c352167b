"""Pure functions from waveforms and noise to figures. SI units, and electrons."""
