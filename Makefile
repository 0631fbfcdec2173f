PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
QUICK := tests/configuration tests/releases tests/formats/test_readers.py tests/formats/test_run_file.py \
	tests/engine/test_first_iteration.py tests/experiments/test_comparison.py tests/app/test_colony_controller.py

.PHONY: run test quick lint docs pictures browser

run: $(VENV)/.app
	$(BIN)/faco app $(ARGS)

test: $(VENV)/.dev browser
	$(BIN)/pytest --numprocesses auto --dist worksteal $(ARGS)

quick: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/pytest -q $(QUICK) $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: $(VENV)/.app
	$(BIN)/python docs/write_options_page.py

pictures: $(VENV)/.dev browser
	$(BIN)/python docs/take_pictures.py

browser: $(VENV)/.dev
	$(BIN)/python -m tests.support.chromium

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit("faco needs Python 3.11 or later: make PYTHON=python3.12" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.app: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --editable .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --editable '.[dev]'
	touch $@ $(VENV)/.app
