"""Running cases: planning, batches and workers."""
