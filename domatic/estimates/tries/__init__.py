"""The expected tries of the randomized algorithms: one over the chance that a try succeeds."""
