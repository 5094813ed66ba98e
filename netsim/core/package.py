"""This module holds the version of netsim and the folder in which it is installed."""

import importlib.resources
from pathlib import Path

__version__ = "0.2.0"
PACKAGE = Path(str(importlib.resources.files("netsim")))
