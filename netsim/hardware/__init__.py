"""The SimPy engine: every part of the machine is a process."""
