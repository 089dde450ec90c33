PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint

# Start the service, solve the paper's case through it, and keep serving.
demo: .venv/.installed
	@exec $(BIN)/python examples/demo.py

test: .venv/.installed-dev
	$(BIN)/python -m pytest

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
