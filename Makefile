PYTHON ?= python3
BIN := .venv/bin
# The exact versions are those of Python 3.11. Any other Python gets the newest that fit.
PINS := $(shell $(PYTHON) -c "import sys; print('-c constraints.txt' * (sys.version_info[:2] == (3, 11)))")

.PHONY: demo classroom test test-trainers lint docs bench bench-pgx bench-release

demo: .venv/.base
	$(BIN)/bidding demo

classroom: .venv/.classroom
	$(BIN)/bidding serve

test: .venv/.dev
	$(BIN)/pytest -n 2 --dist worksteal

test-trainers: .venv/.dev .venv-trainers/.done
	TRAINERS_PYTHON=$(CURDIR)/.venv-trainers/bin/python $(BIN)/pytest tests/test_examples.py -m trainers -n 2 --dist worksteal

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/.dev
	$(BIN)/mkdocs build --strict

bench: .venv/.dev
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/scaling.py

bench-pgx: .venv/.dev .venv-pgx/.done
	$(BIN)/python benchmarks/speed.py pgx --pgx .venv-pgx/bin/python

bench-release: .venv/.dev
	$(if $(RELEASE),,$(error give the folder of another checkout, as RELEASE=FOLDER))
	$(BIN)/python benchmarks/speed.py release --release "$(RELEASE)"
	$(BIN)/python benchmarks/scaling.py sb3 train allocate --release "$(RELEASE)"

.venv-pgx/.done:
	$(PYTHON) -m venv .venv-pgx
	.venv-pgx/bin/pip install --quiet "pgx==2.6.0"
	touch $@

.venv/.base: pyproject.toml constraints.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet $(PINS) -e .
	touch $@

.venv/.classroom .venv/.dev: .venv/.%: .venv/.base
	$(BIN)/pip install --quiet $(PINS) -e ".[$*]"
	touch $@

# The pins of RLlib and Tianshou clash with those of the development install.
.venv-trainers/.done: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv-trainers
	grep -E '^(torch|ray)==' constraints.txt > .venv-trainers/pins.txt
	.venv-trainers/bin/pip install --quiet -c .venv-trainers/pins.txt "ray[rllib]" "tianshou>=2.1" -e .
	touch $@
