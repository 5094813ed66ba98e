"""What a replication records, and the statistics on it."""
