PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
READY := .venv/ready

.PHONY: run test lint golden pictures

run: $(READY)
	$(BIN)/stripmask build wefax

test: $(READY)
	$(BIN)/pytest -q -n auto

golden: export STRIPMASK_UPDATE_GOLDEN = 1
golden: $(READY)
	$(BIN)/pytest -q -n auto tests/test_golden.py tests/artwork/design/test_schema.py

pictures: $(READY)
	$(BIN)/python docs/make_pictures.py
	$(BIN)/python docs/make_screenshots.py
	$(BIN)/python docs/make_gallery.py

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy benchmarks docs
	$(BIN)/lint-imports --no-cache

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	$(BIN)/python -m compileall -q artwork synth
	$(BIN)/python -c "open('$@', 'w')"
