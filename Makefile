# Needs only Python 3.11 or later. Everything is installed into $(VENV), MPI too.
PYTHON ?= python3
VENV ?= .venv
LOWEST ?= .venv-lowest
ARGS ?=
RANKS ?= 2
JOB ?= jobs/quickstart.yaml
OUT ?= runs/$(basename $(notdir $(JOB)))

BIN := $(abspath $(VENV))/bin
PYTEST := "$(BIN)/python" -m pytest
PARALLEL := -n auto --maxprocesses 4 --dist loadfile
export PATH := $(BIN):$(PATH)
# The tests start Python hundreds of times, and pip has compiled nothing.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test validate test-slurm test-lowest lint site

run: $(VENV)/with-mpich
	"$(BIN)/mpiexec" -n $(RANKS) entworm run "$(JOB)" --out "$(OUT)"
	"$(BIN)/entworm" report "$(OUT)"

test: $(VENV)/with-test
	$(PYTEST) $(PARALLEL)

validate: $(VENV)/with-test
	$(PYTEST) $(PARALLEL) -m long

# Needs root and Slurm's programs: see docs/clusters.md.
test-slurm: $(VENV)/with-test
	$(PYTEST) -m slurm tests/slurm $(ARGS)

# The tests on the lowest versions that pyproject.toml allows. ARGS replaces pytest's options, to choose a few.
test-lowest: $(LOWEST)/lowest
	"$(abspath $(LOWEST))/bin/python" -m pytest $(or $(ARGS),$(PARALLEL))

lint: $(VENV)/with-lint
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/lint-imports" --no-cache

# Any broken link fails the build.
site: $(VENV)/with-site
	"$(BIN)/sphinx-build" --fail-on-warning --fresh-env --conf-dir docs --doctree-dir build/doctrees . build/site

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv "$(VENV)"

# Each file records that an extra of pyproject.toml is installed.
$(VENV)/with-%: pyproject.toml | $(VENV)/pyvenv.cfg
	"$(BIN)/python" -m pip install --disable-pip-version-check --no-compile --editable ".[mpich,$*]"
	touch "$@"

# Every `name>=version` of pyproject.toml becomes `name==version`.
$(LOWEST)/lowest: pyproject.toml
	$(PYTHON) -m venv --clear "$(LOWEST)"
	grep -oE '"[A-Za-z0-9_-]+>=[0-9.]+' pyproject.toml | tr -d '"' | sed 's/>=/==/' > "$@.txt"
	"$(LOWEST)/bin/python" -m pip install --quiet --disable-pip-version-check --constraint "$@.txt" --editable ".[mpich,test]"
	touch "$@"
