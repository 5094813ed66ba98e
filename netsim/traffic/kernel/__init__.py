"""This package is the compiled engine's packet network, which moves all packets in the same loops."""
