"""This package makes report.html: it turns the sections of a study into rankings, tables and figures on one page."""
