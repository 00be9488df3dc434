PYTHON ?= python3
BIN := .venv/bin
# The exact versions are those of Python 3.11. Any other Python gets the newest that fit.
PINS := $(shell $(PYTHON) -c "import sys; print('-c constraints.txt' * (sys.version_info[:2] == (3, 11)))")

.PHONY: demo classroom test test-rllib lint bench

demo: .venv/.base
	$(BIN)/bidding demo

classroom: .venv/.classroom
	$(BIN)/bidding serve

test: .venv/.dev
	$(BIN)/pytest -n 2 --dist worksteal

test-rllib: .venv/.dev .venv-rllib/.done
	RLLIB_PYTHON=$(CURDIR)/.venv-rllib/bin/python $(BIN)/pytest tests/test_examples.py -k rllib

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.dev
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/scaling.py

.venv/.base: pyproject.toml constraints.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet $(PINS) -e .
	touch $@

.venv/.classroom .venv/.dev: .venv/.%: .venv/.base
	$(BIN)/pip install --quiet $(PINS) -e ".[$*]"
	touch $@

# RLlib pins an older gymnasium than the rest of the development install uses.
.venv-rllib/.done: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv-rllib
	grep -E '^(torch|ray)==' constraints.txt > .venv-rllib/pins.txt
	.venv-rllib/bin/pip install --quiet -c .venv-rllib/pins.txt "ray[rllib]" -e .
	touch $@
