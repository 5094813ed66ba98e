"""This package records what happens in the replications, and estimates the measures from those records."""
