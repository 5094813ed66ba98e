"""This package holds the summaries of replications, which merge batch by batch and give confidence intervals."""
