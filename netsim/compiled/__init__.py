"""This package is the compiled engine, which repeats the behaviour of `netsim.hardware` as Numba kernels."""
