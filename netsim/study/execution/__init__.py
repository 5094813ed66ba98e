"""This package runs batches of replications on workers, merges them and keeps checkpoints."""
