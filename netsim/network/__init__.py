"""This package describes networks: their parts, topologies, connectivity, properties, export and geometry."""
