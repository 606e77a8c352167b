"""Golden waveforms: capture them, store them, and hold a run against them."""
