"""Answers with no sampling error, and bounds. docs/solving.md gives the methods."""
