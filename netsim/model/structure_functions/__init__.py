"""This package holds the compiled structure functions of the criteria that ask for more than connectivity."""
