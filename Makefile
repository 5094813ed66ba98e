PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench

run: .venv/.run
	$(BIN)/netsim run scenarios/cmmp.yaml

test: .venv/.dev
	$(BIN)/pytest --numprocesses=2

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/.bench
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/traffic.py
	$(BIN)/python benchmarks/exact.py
	$(BIN)/python benchmarks/memory.py
	$(BIN)/python benchmarks/long_runs.py
	$(BIN)/python benchmarks/scale.py

.venv/.run: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev .venv/.bench: .venv/.%: .venv/.run
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
