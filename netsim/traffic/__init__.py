"""This package holds what both engines know of requests: who sends where, by which route, and what is counted."""
