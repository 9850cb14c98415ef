# Needs only Python 3.11 or later. Everything is installed into $(VENV), MPI too.
PYTHON ?= python3
VENV ?= .venv
RANKS ?= 2
JOB ?= jobs/quickstart.yaml
OUT ?= runs/$(basename $(notdir $(JOB)))

BIN := $(abspath $(VENV))/bin
PYTEST := "$(BIN)/python" -m pytest
PARALLEL := -n auto --maxprocesses 4 --dist loadfile
export PATH := $(BIN):$(PATH)

.PHONY: run test validate test-slurm lint

run: $(VENV)/with-mpich
	"$(BIN)/mpiexec" -n $(RANKS) entworm run "$(JOB)" --out "$(OUT)"

test: $(VENV)/with-test
	$(PYTEST) $(PARALLEL)

validate: $(VENV)/with-test
	$(PYTEST) $(PARALLEL) -m long

# Needs root and Slurm's programs: see docs/clusters.md.
test-slurm: $(VENV)/with-test
	$(PYTEST) -m slurm tests/slurm

lint: $(VENV)/with-lint
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv "$(VENV)"

# Each file records that an extra of pyproject.toml is installed.
$(VENV)/with-%: pyproject.toml | $(VENV)/pyvenv.cfg
	"$(BIN)/python" -m pip install --quiet --disable-pip-version-check --editable ".[mpich,$*]"
	touch "$@"
