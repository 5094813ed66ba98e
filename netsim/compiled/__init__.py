"""The compiled engine: the behaviour of `netsim.hardware` as Numba kernels."""
