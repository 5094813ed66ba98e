"""This package solves systems of independent components by combinatorial methods."""
