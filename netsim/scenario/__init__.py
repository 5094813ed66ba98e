"""This package turns a scenario file into validated cases, or into a list of all its errors.

Start at `load`. It has `normalise` respell the keys, `sweep` make a document for each case, and `case_reader` validate
each document against `schema` and `checks`. The result is a `case.ValidScenario`.
"""
