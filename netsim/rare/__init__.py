"""Estimates of failures that are too rare for plain replications. docs/rare-events.md gives the methods."""
