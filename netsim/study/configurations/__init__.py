"""This package decides which of the configurations in the histories to evaluate, and remembers what it found.

docs/background/configuration-sampling.md describes the method.
"""
