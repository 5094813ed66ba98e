"""Discrete-event simulation of interconnection networks whose hardware fails and gets repaired.

The public interface is the command line, the scenario file and the results files. The modules are internal.
"""

__version__ = "0.1.0"
