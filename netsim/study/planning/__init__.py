"""This package decides how each case is run, before any of its replications count."""
