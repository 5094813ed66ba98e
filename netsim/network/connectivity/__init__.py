"""This package holds the structure functions that follow a network's connectivity as parts fail and are repaired."""
