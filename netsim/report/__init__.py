"""This package presents results as tables, files, figures and an HTML report, and describes scenarios in words."""
