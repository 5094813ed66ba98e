"""This package holds what both engines record of a replication."""
