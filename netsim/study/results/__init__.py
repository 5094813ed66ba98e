"""This package turns what a study found into rows, warnings and the stored document."""
