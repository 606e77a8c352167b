"""Studies: their file format, their points, and running them against limits."""
