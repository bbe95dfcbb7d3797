# Each target does its own set-up. It needs Python 3.11 to 3.14; name another with `make PYTHON=python3.12 demo`.
PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --no-deps --no-compile
PYTEST := $(BIN)/pytest --dist loadgroup --no-loadscope-reorder
# Python compiles the modules that are used, as it meets them. Having pip compile them all would triple the set-up.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint test-long test-kills test-install lock

demo: $(INSTALLED)
	@$(BIN)/casecast demo

test: $(INSTALLED)
	$(PYTEST) --numprocesses 2 -m "not long"

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The tests that `make test` leaves out for their length, less the random kills.
# Many wait for a schedule, a server or a browser, so it takes three workers to keep two cores busy.
test-long: $(INSTALLED)
	$(PYTEST) --numprocesses 3 --long -m "long and not kills"

# Kills a refresh at 30 random moments.
test-kills: $(INSTALLED)
	$(BIN)/pytest --long -m kills

# Installs a wheel into a clean environment, without the lock file, and uses it. A git URL must give the same files.
test-install: $(INSTALLED)
	$(BIN)/pytest --long tests/test_installation.py

lock: $(INSTALLED)
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip compile --quiet --universal --all-extras --no-header --no-annotate --python-version 3.11 \
		pyproject.toml --output-file requirements.lock

$(INSTALLED): pyproject.toml requirements.lock
	@$(PYTHON) -c "import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15) and 'casecast needs Python 3.11 to 3.14: make PYTHON=…')"
	@echo "Installing into .venv; the first time takes a minute or two"
	@$(PYTHON) -m venv .venv
	@# pip uses one core, and the lock file leaves nothing to resolve, so two of them take half of it each.
	@awk '{ print > (".venv/half-" NR % 2 ".txt") }' requirements.lock
	@printf '%s\n' .venv/half-*.txt | xargs -n 1 -P 2 $(INSTALL) --requirement
	@$(INSTALL) --editable .
	@touch $@
