"""This package is the Python interface, which docs/reference/python.md describes."""
