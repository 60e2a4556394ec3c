PYTHON ?= python3
VENV ?= .venv
LOCK ?= requirements/dev.lock
NEWEST ?= 3.15
BIN := $(VENV)/bin
READY := $(VENV)/.installed
COMPILE := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header \
	--no-annotate pyproject.toml --extra all

# llama-index-core ships nltk data that nltk refuses to open through hard links.
export UV_LINK_MODE := copy

.PHONY: install demo test coverage lint reference test-lowest test-newest test-installs test-live \
	install-ai-sdk lock

install: $(READY)

demo: $(READY)
	@$(BIN)/caesar-agent demo

test: $(READY)
	$(BIN)/pytest -n auto --dist worksteal $(ARGS)

# After `make test ARGS=--cov`.
coverage: $(READY)
	for part in client drift tracker; do \
		$(BIN)/coverage report --include="caesar_agent/$$part/*" --skip-covered --fail-under=95 \
			|| exit; \
	done

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python scripts/reference.py --check

reference: $(READY)
	$(BIN)/python scripts/reference.py

# The tests again, on the oldest release of each dependency that pyproject.toml allows.
test-lowest:
	$(MAKE) test VENV=.venv-lowest LOCK=requirements/lowest.lock

# The tests again, on the newest Python. It comes from conda-forge, so this needs micromamba.
test-newest: .venv-python-$(NEWEST)
	$(MAKE) test VENV=.venv-newest PYTHON=$</bin/python LOCK=requirements/newest.lock

.venv-python-%:
	micromamba create --quiet --yes --prefix $(abspath $@) --override-channels \
		--channel conda-forge python=$*

# The Vercel AI SDK, without which its MCP tests are skipped. This needs Node.js.
install-ai-sdk:
	npm install --prefix tests/cli/ai_sdk --no-package-lock --ignore-scripts --no-audit --no-fund

# The core and each extra, installed alone into a new environment. It downloads packages.
test-installs: $(READY)
	$(BIN)/python scripts/check_installs.py $(ARGS)

# The contract tests, against whatever CAESAR_BASE_URL and CAESAR_API_KEY name.
test-live: $(READY)
	$(BIN)/pytest --capture=tee-sys tests/contract/live.py

lock: | $(BIN)/uv
	$(COMPILE) --group dev --output-file requirements/dev.lock
	$(COMPILE) --group test --output-file requirements/newest.lock --upgrade
	$(COMPILE) --group test --output-file requirements/lowest.lock \
		--resolution lowest-direct --upgrade

$(BIN)/uv:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet uv

$(READY): pyproject.toml $(LOCK) | $(BIN)/uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -r $(LOCK) --editable .
	@touch $@
