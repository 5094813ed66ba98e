"""A network's properties, its export and its drawing."""
