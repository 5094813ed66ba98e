"""This package reads what users write, below the level of a model: text, tables, quantities and trees of values."""
