# Each target first installs what it needs into .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-browser lint benchmark

run: .venv/has-app
	$(BIN)/elsp

test: .venv/has-test
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile --ignore tests/browser

test-browser: .venv/has-test
	$(BIN)/python -m pytest --numprocesses 3 tests/browser

lint: .venv/has-lint .venv/has-benchmark
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/has-benchmark
	$(BIN)/python -m benchmarks $(PARTS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-app: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --prefer-binary --editable .
	touch $@

.venv/has-%: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --prefer-binary --editable ".[$*]"
	touch $@
