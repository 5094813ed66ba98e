"""This package takes a scenario's cases to their results, by planning and running replications or by solving."""
