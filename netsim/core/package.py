"""This module holds the version of netsim and the folder in which it is installed."""

from pathlib import Path

__version__ = "0.2.0"
PACKAGE = Path(__file__).parents[__name__.count(".") - 1]  # wherever in the package this module lies
