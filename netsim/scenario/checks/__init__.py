"""This package holds the checks that span several sections of a case, and the warnings about a valid case.

A check yields a path and a cause for each violation. `case_reader` fills in its parameters by name.
"""
