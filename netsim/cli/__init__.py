"""This package is the `netsim` command."""

from netsim.cli.app import main

__all__ = ["main"]
