PYTHON ?= python3
BIN := .venv/bin
EXTENSION := editors/vscode

.PHONY: demo test test-thorough compiled lint test-deep test-install test-editors vscode soundness certify mutants fuzz bench docs snapshots

demo: .venv/ready
	$(BIN)/tss check examples/paper/microchocs.tss
	$(BIN)/tss check examples/paper/free-label.tss; test $$? = 1

test: lint compiled
	$(BIN)/pytest -n auto --dist worksteal -m "not thorough"

test-thorough: compiled
	$(BIN)/pytest -n auto --dist worksteal -m thorough

# Hundreds of tests start tss afresh. Where Python is told to write no bytecode, each would compile it again.
compiled: .venv/ready-dev
	$(BIN)/python -m compileall -q server

lint: .venv/ready-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

test-deep:
	tests/deep/other-pythons.sh 3.12 3.13

test-install: .venv/ready-dev
	$(BIN)/pytest tests/install

test-editors: vscode
	tests/editors/install-vscode.sh build/code-server
	$(BIN)/pytest tests/editors

vscode: .venv/ready-dev $(EXTENSION)/node_modules
	rm -rf $(EXTENSION)/dist
	$(BIN)/python -m build --quiet --wheel --outdir $(EXTENSION)/dist
	mkdir -p dist
	cd $(EXTENSION) && npm run lint && npm run build && npm run package -- --out ../../dist/tss.vsix

soundness: .venv/ready-dev
	$(BIN)/python -m tests.soundness.trials 0 5000

certify: .venv/ready-dev
	$(BIN)/python -m tests.coq.survey examples tests/analysis/calculi
	$(BIN)/python -m tests.coq.survey --all unsorted:0-100 sorted:0-100 reductions:0-40

mutants: .venv/ready-dev
	$(BIN)/python -m tests.mutants

fuzz: .venv/ready-dev
	$(BIN)/python -m tests.soundness.fuzz 1200

bench: .venv/ready
	$(BIN)/python -m benchmarks

docs: .venv/ready
	$(BIN)/python -m tests.docs.diagnostics_page > docs/diagnostics.md

snapshots: .venv/ready-dev
	rm -rf tests/snapshots/recorded
	$(BIN)/pytest tests/snapshots --snapshot-update

.venv/ready: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "tss needs Python 3.11 or later")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	$(BIN)/python -m compileall -q server
	touch $@

.venv/ready-dev: .venv/ready
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@

$(EXTENSION)/node_modules: $(EXTENSION)/package-lock.json
	cd $(EXTENSION) && npm ci --ignore-scripts --no-audit --no-fund
	touch $@
