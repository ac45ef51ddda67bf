PYTHON ?= $(shell command -v python3.11 >/dev/null 2>&1 && echo python3.11 || echo python3)
CORES ?= 8
VENV_PYTHON := .venv/bin/python
INSTALLED := .venv/.installed

.PHONY: all install bytecode test quick lint baseline replay seeds benchmark wheel docs pin

all: bytecode
	$(VENV_PYTHON) -m corridor run --cores $(CORES) --no-notify

install: bytecode

# Where Python is set to write none of its own, each job would compile the package again.
bytecode: $(INSTALLED)
	@$(VENV_PYTHON) -m compileall -q workflow/corridor

test: bytecode
	$(VENV_PYTHON) -m pytest --numprocesses 2 --dist loadgroup

# tests/conftest.py says which tests these are.
quick: bytecode
	$(VENV_PYTHON) -m pytest --numprocesses 2 -m quick

lint: $(INSTALLED)
	$(VENV_PYTHON) -m ruff check .
	$(VENV_PYTHON) -m ruff format --check .
	$(VENV_PYTHON) -m mypy

# After a change that is meant to move results: rewrites tests/baseline.csv.
baseline: bytecode
	CORRIDOR_NEW_BASELINE=1 $(VENV_PYTHON) -m pytest tests/test_baseline.py

replay: bytecode
	$(VENV_PYTHON) benchmarks/replay.py

seeds: bytecode
	$(VENV_PYTHON) benchmarks/seeds.py

# JAX and diffrax are only peers to measure against, so nothing else installs them.
benchmark: bytecode
	$(VENV_PYTHON) -m uv pip install --quiet -c requirements.txt -e '.[benchmark]' \
		|| $(VENV_PYTHON) -m pip install --quiet -c requirements.txt -e '.[benchmark]'
	$(VENV_PYTHON) benchmarks/run.py $(PARTS)

wheel: $(INSTALLED)
	$(VENV_PYTHON) -m hatchling build --target wheel

# Rewrites the equations, diagrams and defaults in docs/papers/, and the survey template.
docs: $(INSTALLED)
	$(VENV_PYTHON) -m corridor docs docs

# Run after changing the dependencies in pyproject.toml, then copy the versions to environment.yml.
pin: $(INSTALLED)
	$(VENV_PYTHON) -m uv pip compile --quiet --universal --python-version 3.11 --extra dev \
		--no-annotate --custom-compile-command "make pin" pyproject.toml -o requirements.txt

# uv takes seconds but ignores pip's settings, so pip takes over behind a mirror or a proxy.
$(INSTALLED): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"corridor needs Python 3.11. Install it, or name it: make PYTHON=/path/to/python3.11")'
	$(PYTHON) -m venv .venv
	$(VENV_PYTHON) -m pip install --quiet uv
	$(VENV_PYTHON) -m uv pip install --quiet --compile-bytecode -r requirements.txt -e . \
		|| $(VENV_PYTHON) -m pip install --quiet -r requirements.txt -e .
	touch $@
