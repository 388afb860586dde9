PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: run world test lint docs benchmark clean

run: .venv/installed
	$(BIN)/opengidd run

world: .venv/installed
	$(BIN)/opengidd run config/world.yaml $(if $(DATA),--data "$(DATA)")

test: lint
	$(BIN)/pytest -n 2 --dist loadfile

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/snakefmt --check Snakefile workflow/rules
	$(BIN)/lint-imports
	$(BIN)/mypy

docs: .venv/installed
	$(BIN)/python -m opengidd.config.reference

benchmark: .venv/installed
	$(BIN)/python -m tests.benchmarks.cge

clean:
	rm -rf .venv .snakemake results/example

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("OpenGIDD needs Python 3.11 or later. Run: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	@echo "Installing OpenGIDD into .venv; this takes a minute or two."
	$(INSTALL) -e '.[world]'
	@$(BIN)/python -m compileall -q workflow/opengidd # pip leaves an editable install uncompiled
	@touch $@

.venv/installed-dev: .venv/installed
	$(INSTALL) -e '.[world,cluster,dev]'
	@touch $@
