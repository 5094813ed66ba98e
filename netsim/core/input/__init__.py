"""What users write, below the level of a model: text, tables, numbers with units, and trees of values."""
