"""This package estimates the probability of failures that are too rare for plain replications.

docs/guides/rare-events.md gives the methods and their limits.
"""
