PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint validation bench

run: .venv/.run
	$(BIN)/netsim run scenarios/cmmp.yaml

test: .venv/.dev
	$(BIN)/python -m compileall -q netsim
	$(BIN)/pytest --numprocesses=2

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

validation: .venv/.run
	$(BIN)/python validation/build.py

bench: .venv/.bench
	$(BIN)/python -m compileall -q netsim
	missed=0; for name in speed traffic exact commands memory long_runs scale; do \
		$(BIN)/python benchmarks/$$name.py || missed=1; \
	done; exit $$missed

.venv/.run: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev .venv/.bench: .venv/.%: .venv/.run
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
