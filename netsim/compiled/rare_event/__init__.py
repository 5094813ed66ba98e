"""Estimates of failures that are too rare for plain replications. docs/guides/rare-events.md gives the methods."""
