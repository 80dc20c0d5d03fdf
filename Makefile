PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
STYLED := 'assets/**/*.{mjs,css}'

.PHONY: run quick test lint format constraints rivals

run: .venv/.run
	$(BIN)/gapminer serve $(ARGS)

quick: lint
	npm test
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile --quick -q -rfE $(ARGS)

# Many tests wait on a server or a browser, so it takes three processes to keep two cores busy.
# In the order of their names, the slow browser tests start first.
test: .venv/.dev node_modules/.package-lock.json
	npm test
	$(BIN)/python -m pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: .venv/.dev node_modules/.package-lock.json
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	npx --no-install eslint --max-warnings 0 assets
	npx --no-install prettier --check --log-level warn $(STYLED)
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

format: .venv/.dev node_modules/.package-lock.json
	npx --no-install prettier --write --log-level warn $(STYLED)
	$(BIN)/ruff check --fix-only --quiet .
	$(BIN)/ruff format --quiet .

constraints:
	{ echo "# The tested versions. 'make constraints' rewrites this file from .venv."; \
	  $(BIN)/python -m pip freeze --exclude-editable | sed 's/+cpu$$//'; } > constraints.txt

rivals: .venv-rivals/.installed
	OMP_NUM_THREADS=1 .venv-rivals/bin/python -m benchmarks.search.record $(ARGS)

.venv-rivals/.installed: benchmarks/search/rivals.txt
	$(PYTHON) -m venv .venv-rivals
	.venv-rivals/bin/python -m pip install --quiet --requirement $<
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing GapMiner into .venv (a few minutes the first time)"
	$(INSTALL) .
	touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing GapMiner and its test tools into .venv (a few minutes the first time)"
	$(INSTALL) '.[dev]'
	touch $@ .venv/.run

node_modules/.package-lock.json: package.json package-lock.json
	npm ci --no-audit --no-fund
