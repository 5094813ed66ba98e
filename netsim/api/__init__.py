"""The Python interface. docs/reference/python.md describes it."""
