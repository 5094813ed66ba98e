"""Discrete-event simulation of interconnection networks whose hardware fails and gets repaired.

The public interface is the command line, its files and `netsim.star_graph`. The other modules are internal.
"""

__version__ = "0.1.0"
