PYTHON ?= $(shell command -v python3.11 >/dev/null && python3.11 -V >/dev/null 2>&1 && echo python3.11 || echo python3)
BIN := .venv/bin
DEMO := local-network caspian-platform
RUNS ?= $(or $(SHELFQUAKE_KUBERNETES_RUNS),1)
ON_SERVERS := tests/kubernetes tests/cluster
PROGRAMS := etcd=3.4 kubernetes-server=1.34 kubernetes-client=1.34 seaweedfs=4.18
SOURCES := $(shell find hazard workflows -name '*.py' -o -name kernels.signatures)
# Between them, these call every kernel.
TESTS ?= tests/workflows/storage/test_chunks.py $(addprefix tests/hazard/, \
	formats/waveforms monitoring/test_detector.py monitoring/test_templates.py \
	monitoring/events/test_association.py monitoring/events/test_locator.py monitoring/events/test_picker.py \
	motion/test_spectra.py psha/test_hazard.py psha/test_sharing.py site/test_nonlinear.py \
	site/test_thin_layer.py sources/catalogue/test_statistics.py synthesis/test_matching.py)

.PHONY: setup dev programs signatures demo test test-kubernetes lint bench peers

setup: .venv/.compiled

# Adds what the tests of the cluster, the manifests and the notebooks need.
dev: .venv/.dev setup

# Adds the servers that those tests start: etcd, Kubernetes and an S3 store.
programs: .programs/.installed

# After a change to a kernel's arguments: lists the signatures with which TESTS call the kernels.
signatures: .venv/.setup
	-$(BIN)/pytest -q -n 2 --dist loadfile $(TESTS)
	$(BIN)/python -m tests.signatures

demo: setup
	@set -e; for name in $(DEMO); do \
		[ -d demo/$$name ] || $(BIN)/shelfquake init $$name demo/$$name; \
		$(BIN)/shelfquake run demo/$$name/study.toml --out demo/$$name/results; \
	done
	@printf '\nReports:\n'; printf '  demo/%s/results/report.html\n' $(DEMO)

# Only CI runs every test, so only there does low coverage fail.
test: setup
	$(BIN)/pytest -n 2 --dist loadfile $(addprefix --ignore ,$(ON_SERVERS)) --cov $(if $(CI),--cov-fail-under=90)

# Against a real control plane, scheduler and S3 store on loopback. RUNS=10 repeats `run --kubernetes`.
test-kubernetes: dev programs
	SHELFQUAKE_KUBERNETES_RUNS=$(RUNS) $(BIN)/pytest -n 2 --dist loadfile $(ON_SERVERS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: setup
	$(BIN)/python -m benchmarks $(BENCH)

peers:
	PYTHON=$(PYTHON) sh benchmarks/peers/install.sh

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.setup: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet -c constraints.txt -e ".[test]"
	@touch $@

.venv/.compiled: .venv/.setup $(SOURCES)
	$(BIN)/shelfquake compile
	@touch $@

.venv/.dev: .venv/.setup
	$(BIN)/pip install --quiet -c constraints.txt -e ".[dev]"
	@touch $@

.programs/.installed:
	@command -v micromamba >/dev/null || { \
		echo "micromamba is missing. Install it and put it on PATH; it then fetches from conda-forge: $(PROGRAMS)" >&2; \
		exit 1; }
	rm -rf .programs
	micromamba create --quiet --yes --prefix "$(CURDIR)/.programs" --override-channels -c conda-forge $(PROGRAMS)
	@touch $@
