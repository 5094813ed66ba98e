"""This package finds values with no sampling error, and bounds. docs/background/solving.md gives the methods."""
