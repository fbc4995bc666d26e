PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: report test lint

report: $(INSTALLED)
	$(BIN)/macverify check

test: $(INSTALLED)
	$(BIN)/pytest -n 2 -rs

lint: $(INSTALLED)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "macverify needs Python 3.11 or later. Name one: make PYTHON=python3.11" >&2; exit 2; }
	$(PYTHON) -m venv .venv || { rm -f $@; exit 2; }

$(INSTALLED): pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]'
	@touch $@
