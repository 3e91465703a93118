BIN := .venv/bin
PLUGINS := $(CURDIR)/.venv/plugins

.PHONY: accuracy run test lint setup zip docs translations bench test-debian13 test-wine

run: setup
	$(BIN)/python scripts/run_example.py output

test: lint
	@bash scripts/setup.sh --tests
	$(BIN)/pytest

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/flake8 plugin
	$(BIN)/bandit --quiet --recursive __init__.py core plugin
	cd .venv && MYPYPATH=$(PLUGINS) bin/mypy --config-file ../pyproject.toml -p standcarbon
	PYTHONPATH=$(PLUGINS) $(BIN)/lint-imports
	$(BIN)/python scripts/make_docs.py --check
	$(BIN)/python scripts/translations.py --check

setup:
	@bash scripts/setup.sh

zip:
	python3 scripts/make_zip.py dist

docs: setup
	$(BIN)/python scripts/make_docs.py
	$(BIN)/python scripts/make_functions.py

translations: setup
	$(BIN)/python scripts/translations.py

accuracy: setup
	$(BIN)/python scripts/fit_eucalyptus_curve.py
	$(BIN)/python scripts/accuracy.py

bench: setup
	$(BIN)/python benchmarks/run.py build/bench

test-debian13: setup
	bash scripts/debian13.sh

test-wine: setup
	bash scripts/wine.sh
