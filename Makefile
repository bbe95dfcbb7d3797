# Each target does its own set-up. It needs Python 3.11 or later; name another with `make PYTHON=python3.12 demo`.
PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: demo test lint test-kills test-install lock

demo: $(INSTALLED)
	@$(BIN)/casecast demo

test: $(INSTALLED)
	$(BIN)/pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Kills a refresh at 30 random moments. About ten minutes.
test-kills: $(INSTALLED)
	CASECAST_KILLS=30 $(BIN)/pytest tests/flows/test_faults.py -k random_moments

# Installs a wheel and a git URL into clean environments, resolving without the lock file, and uses each.
test-install: $(INSTALLED)
	CASECAST_CLEAN_INSTALLS=1 $(BIN)/pytest tests/test_installation.py

lock: $(INSTALLED)
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip compile --quiet --universal --all-extras --no-header --no-annotate --python-version 3.11 \
		pyproject.toml --output-file requirements.lock

$(INSTALLED): pyproject.toml requirements.lock
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'casecast needs Python 3.11 or later: make PYTHON=…')"
	@echo "Installing into .venv; the first time takes a few minutes"
	@$(PYTHON) -m venv .venv
	@$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --requirement requirements.lock
	@$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --editable .
	@touch $@
