"""This package chooses the figures of a report and draws them with Matplotlib."""
