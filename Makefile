PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
SOURCE := $(wildcard __init__.py agents investment market mechanisms runs)

.PHONY: demo test test-slow lint types bench dev keywords

demo: $(VENV)/.has-test
	$(BIN)/bidgame reproduce

test: $(VENV)/.has-test
	$(BIN)/pytest -n 2

test-slow: $(VENV)/.has-test
	$(BIN)/pytest -m slow

dev: $(VENV)/.has-dev

lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy names a package after its folder, so it runs on a link called bidgame.
types: dev
	tmp=$$(mktemp -d) && trap 'rm -r "$$tmp"' EXIT && ln -s "$(CURDIR)" "$$tmp/bidgame" && cd "$$tmp" && \
	$(BIN)/mypy --config-file bidgame/pyproject.toml --cache-dir "$(CURDIR)/.mypy_cache" $(addprefix bidgame/,$(SOURCE))

keywords: $(VENV)/.has-test
	$(BIN)/python tests/support/keywords.py

bench: $(VENV)/.has-bench
	$(BIN)/python benchmarks/run.py $(ONLY)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "bidgame needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
