"""The sensor that oversamples bright pixels by conditional reads, with three rows in flight."""
