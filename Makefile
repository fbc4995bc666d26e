PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv/lowest
INSTALLED := .venv/.installed
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
LIST_DEPENDENCIES := import tomllib; \
	print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["dependencies"], sep="\n")
# Only `macverify audit` and `macverify run --plot` use these.
NOT_FOR_REPORT := cvc5 matplotlib

.PHONY: report test test-long test-all lint lowest

report: $(INSTALLED)-report
	$(BIN)/macverify check

# Many tests start the command anew, which is slow if Python may not keep its compiled files.
test test-long: export PYTHONDONTWRITEBYTECODE =

test: $(INSTALLED)
	$(BIN)/pytest -n 2 -rs -m "not long"

test-long: $(INSTALLED)
	$(BIN)/pytest -n 2 -rs -m long

test-all: test test-long

lint: $(INSTALLED)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# Every direct dependency, and pytest, at the lowest version that pyproject.toml allows.
lowest: $(LOWEST)/.installed
	$(LOWEST)/bin/pytest tests/test_dependencies.py

$(LOWEST)/.installed: pyproject.toml
	$(PYTHON) -m venv $(LOWEST)
	sed -nE 's/^.*"(pytest)>=([0-9.]+)".*/\1==\2/p; /^dependencies/,/^]/s/^ *"(.+)>=(.+)",/\1==\2/p' $< >$(LOWEST)/pins.txt
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check -r $(LOWEST)/pins.txt -e .
	@touch $@

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "macverify needs Python 3.11 or later. Name one: make PYTHON=python3.11" >&2; exit 2; }
	$(PYTHON) -m venv .venv || { rm -f $@; exit 2; }

$(INSTALLED): pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[dev]'
	@touch $@ $@-report

$(INSTALLED)-report: pyproject.toml constraints.txt | $(BIN)/python
	@$(BIN)/python -c '$(LIST_DEPENDENCIES)' | grep -v $(NOT_FOR_REPORT:%=-e ^%) > .venv/report-requirements.txt
	$(INSTALL) --no-compile -r .venv/report-requirements.txt
	$(INSTALL) --no-deps -e .
	@touch $@
