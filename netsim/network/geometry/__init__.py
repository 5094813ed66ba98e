"""This package lays a network out on paper, for the figures to draw."""
