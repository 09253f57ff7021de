# PYTHON is any Python from 3.11 to 3.14. ARGS go to the command, as in: make run ARGS="--port 9000"
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# Voilà's template is installed as a copy, so a change to it needs a new install.
INSTALLED_FROM := pyproject.toml $(wildcard relcore/server/template/*)

.PHONY: run lab test test-lowest lint docs screenshots bench

run: $(VENV)/.run
	$(BIN)/relcore serve $(ARGS)

lab: $(VENV)/.run
	$(BIN)/relcore lab $(ARGS)

# A browser test keeps two cores busy by itself, so only the others run side by side.
test: $(VENV)/.dev
ifdef ARGS
	$(BIN)/pytest $(ARGS)
else
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --ignore tests/browser --numprocesses auto --maxprocesses 4
	$(BIN)/pytest tests/browser
endif

# The same tests on the lowest version of each direct dependency that pyproject.toml allows.
test-lowest: $(VENV)/.dev
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv-lowest
	$(BIN)/uv pip install --quiet --python .venv-lowest --resolution lowest-direct --editable '.[dev]'
	$(MAKE) test VENV=.venv-lowest --old-file .venv-lowest/.dev

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

docs: $(VENV)/.docs
	$(BIN)/mkdocs build --strict

screenshots: $(VENV)/.dev
	$(BIN)/python -m docs.scripts.screenshots

bench: $(VENV)/.bench
	$(BIN)/python -m tests.benchmarks $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15) and "relcore needs Python 3.11 to 3.14. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: EXTRAS :=
$(VENV)/.dev: EXTRAS := [dev]
$(VENV)/.docs: EXTRAS := [docs]
$(VENV)/.bench: EXTRAS := [dev,bench]
$(VENV)/.run $(VENV)/.dev $(VENV)/.docs $(VENV)/.bench: $(INSTALLED_FROM) | $(BIN)/pip
	@echo "Installing relcore into $(VENV). The first time takes a few minutes."
	$(BIN)/pip install --quiet --editable '.$(EXTRAS)'
	@touch $@
