"""This package holds what engines and solvers share: the model of a case, with its failures and its criterion."""
