PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
READY := $(VENV)/ready
STUBS := $(VENV)/typings/machine.pyi
# One more than the cores, since some tests wait for a browser or a serial line in real time.
WORKERS ?= $(shell expr $$(getconf _NPROCESSORS_ONLN) + 1)
NODE_TOOLS := node_modules/.package-lock.json

# Many tests start Python again, which would otherwise compile every module each time.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test soak fuzz xtensa xtensa-tools lint bench screens reference lock clean

demo: $(READY) ## A made-up day through the firmware, over BLE
	$(BIN)/paee demo

test: $(READY) ## Every test but the soaks
	$(BIN)/pytest -n $(WORKERS) --dist worksteal

soak: $(READY) ## The long runs
	$(BIN)/pytest -n auto -m soak --timeout 3600

fuzz: $(READY) ## Every parser on damaged files, from fixed seeds
	$(BIN)/pytest -n auto -m soak tests/host/readers/test_fuzz.py

xtensa: $(READY) xtensa-tools ## The ESP32 build of each viper kernel, under qemu
	$(BIN)/pytest tests/firmware/test_xtensa.py

xtensa-tools:
	bash .ci/install-tools qemu-xtensa=qemu-user xtensa-lx106-elf-gcc=gcc-xtensa-lx106

lint: $(READY) $(STUBS) $(NODE_TOOLS) ## ruff and mypy on Python, ESLint and tsc on JavaScript
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --config-file firmware/mypy.ini
	for board in boards/*/board.py; do $(BIN)/mypy --config-file firmware/mypy.ini $$board || exit; done
	npm run --silent lint

bench: $(READY) ## Speed and size
	$(BIN)/python -m tests.bench

screens: $(READY) ## The pictures in docs/images
	$(BIN)/python -m docs.images.remake
	$(BIN)/python -m docs.images.remake_phone

reference: $(READY) ## docs/commands.md
	$(BIN)/python -m docs.make_reference

lock: ## Pin the dependencies again (needs uv)
	uv pip compile -q --universal --python-version 3.11 --extra dev --no-annotate --no-header \
		pyproject.toml -o requirements.lock

clean:
	rm -rf $(VENV) node_modules build dist paee-demo

$(READY): pyproject.toml requirements.lock
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -r requirements.lock
	$(BIN)/pip install -q --no-deps --no-build-isolation -e .
	touch $@

# Kept off the path: these stubs would hide CPython's own modules.
$(STUBS): | $(READY)
	$(BIN)/pip install -q --target $(VENV)/typings \
		micropython-esp32-stubs==1.29.0.post1 micropython-stdlib-stubs==1.29.0.post2

$(NODE_TOOLS): package.json package-lock.json
	@command -v npm >/dev/null || { echo "make lint needs Node.js 20 or later, with npm." >&2; exit 1; }
	npm ci --silent --ignore-scripts
