"""This package holds what every layer uses: errors, limits, random numbers, input, output and compilation."""
