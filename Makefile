# Python 3.11 to 3.13 need no compiler. With a later one, pip may have to build some packages.
PYTHON ?= python3
BIN := .venv/bin
comma := ,

# pip would compile every dependency's own tests too, on one core, and leave our code uncompiled.
define install
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("OpenGIDD needs Python 3.11 or later; 3.11 to 3.13 need no compiler. Run: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@echo "Installing OpenGIDD into .venv; this takes a minute or two."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile -c constraints.txt -e '.[$(1)]'
	@$(BIN)/python -m compileall -qq -j0 -x '/tests/' .venv/lib workflow/opengidd || true
endef

.PHONY: run world test quick pytest lint docs benchmark clean

run: .venv/installed
	$(BIN)/opengidd run

world: .venv/installed
	$(BIN)/opengidd run config/world.yaml $(if $(DATA),--data "$(DATA)")

test: lint pytest

pytest: .venv/installed-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadfile

quick: .venv/installed-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadfile -m "not slow"

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/snakefmt --check Snakefile workflow/rules
	$(BIN)/lint-imports
	$(BIN)/mypy
	$(BIN)/mkdocs build --strict

docs: .venv/installed-dev
	$(BIN)/python docs/generate.py
	$(BIN)/mkdocs build --strict

benchmark: .venv/installed
	$(BIN)/python -m tests.benchmarks.release results/release_benchmark $(if $(DATA),--data "$(DATA)")
	$(BIN)/python -m tests.benchmarks.cge
	$(BIN)/python -m tests.benchmarks.surveys
	$(BIN)/python -m tests.benchmarks.world results/benchmark --one-core

clean:
	rm -rf .venv .snakemake site results/example

.venv/installed: pyproject.toml constraints.txt
	$(call install,world)
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt
	$(call install,world$(comma)cluster$(comma)dev)
	@touch .venv/installed $@
