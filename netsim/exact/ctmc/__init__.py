"""This package builds and solves continuous-time Markov chains (CTMCs) with rewards."""
