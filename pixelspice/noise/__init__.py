"""Device noise in a transient: linearization, sampled noise, Monte Carlo, stationary noise, audit."""
