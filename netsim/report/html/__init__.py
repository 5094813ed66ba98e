"""report.html and its figures: stored results → sections → verdicts, charts and grids → HTML."""
