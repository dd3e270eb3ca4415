# Each target sets up what it needs in a local virtual environment.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test lint doc dist benchmark

demo: $(VENV)/with-test
	$(BIN)/python -m benchmarks.demo

test: $(VENV)/with-test
	$(BIN)/python -m pytest -n auto --dist worksteal $(ARGS)

lint: $(VENV)/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Both builds share the parsed pages, so the figures are drawn only once.
doc: $(VENV)/with-doc
	$(BIN)/sphinx-build -M html doc doc/_build -W --keep-going
	$(BIN)/sphinx-build -M doctest doc doc/_build -W --keep-going
	@echo "Open doc/_build/html/index.html"

dist: | $(BIN)/python
	$(BIN)/python -m pip install --quiet build
	$(BIN)/python -m build

benchmark: $(VENV)/with-benchmark
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
