PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/python -m pytest --numprocesses logical --maxprocesses 8 --dist worksteal

# The tests start hundreds of processes, and each would compile the sources anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test quick lint kernels

# Start the service, solve the paper's case through it, and keep serving.
demo: .venv/.installed
	@exec $(BIN)/python examples/demo.py

test: kernels
	$(PYTEST)

# The tests that need no server, no browser and no other process.
quick: kernels
	$(PYTEST) --quiet -m 'not slow'

# Compiled beforehand, so that no test has to wait for it.
kernels: .venv/.installed-dev
	$(BIN)/python -c 'from solver.solve import warm_up; warm_up()'

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else "busbridge needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/pip
	@echo "Installing into .venv"
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/pip
	@echo "Installing into .venv, with the test tools"
	$(BIN)/pip install --quiet --editable '.[dev]'
	@touch $@ .venv/.installed
