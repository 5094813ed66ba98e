"""This package says how parts fail and are repaired, and draws the random numbers for both."""
