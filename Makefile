PYTHON ?= python3
VISION ?= on
WEBKIT ?= webkit
BIN := .venv/bin
TORCH := $(shell grep -o 'torch==[0-9.]*' pyproject.toml)
# Real phone and camera files, for the tests and benchmarks that can use them.
export GLEANERY_SAMPLES ?= $(realpath ../shared/media)
# Real crowd answers with their truth, for the benchmark of aggregation.
export GLEANERY_CROWD ?= $(realpath ../shared/crowd)
# Tests and the sandbox start many Python processes, and each would compile everything again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install chromium-headless-shell ffmpeg caddy webkit demo run test quick slow drills chaos check bench format lock

install: .venv/installed-vision-$(VISION)

.venv/installed-vision-$(VISION): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Gleanery needs Python 3.11 or later: try make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet "$$(grep '^uv==' requirements.lock)"
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --no-deps -r requirements.lock -e .
ifeq ($(VISION),on)
	@# With pip, whose own settings decide which build of torch this machine gets.
	$(BIN)/pip install --quiet --no-compile --constraint requirements.lock $(TORCH)
	$(BIN)/python -c 'import torch'
endif
	touch $@

demo: install
	$(BIN)/gleanery demo $(ARGS)

run: install
	$(BIN)/gleanery up $(ARGS)

# Tests need Chromium, eSpeak to make speech, and FFmpeg's libraries for `datasets` to decode sound.
# Drills need Caddy. Without the right to install one, they are skipped with a reason.
chromium-headless-shell espeak-ng ffmpeg caddy:
	@command -v $@ >/dev/null || [ "$$(id -u)" != 0 ] || ! command -v apt-get >/dev/null \
		|| { apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $@ >/dev/null; }

# One drill needs WebKit and a display for it. What they recommend is left out, for its size.
webkit:
	@{ command -v WebKitWebDriver && command -v Xvfb; } >/dev/null || [ "$$(id -u)" != 0 ] || ! command -v apt-get >/dev/null \
		|| { apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends webkit2gtk-driver xvfb >/dev/null; }

test: install chromium-headless-shell espeak-ng ffmpeg
	$(BIN)/pytest --numprocesses 2 --dist loadgroup --no-loadscope-reorder -m 'not slow' $(ARGS)

quick: install
	$(BIN)/pytest --numprocesses 2 --dist loadgroup --no-loadscope-reorder --quick $(ARGS)

slow: install chromium-headless-shell espeak-ng ffmpeg
	$(BIN)/pytest --numprocesses 2 --dist loadgroup --no-loadscope-reorder -m slow $(ARGS)

drills: install caddy chromium-headless-shell espeak-ng $(WEBKIT)
	$(BIN)/pytest --numprocesses 2 --dist loadfile tests/drills $(ARGS)

chaos: install
	$(BIN)/python -m tests.chaos $(ARGS)

check: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install
	$(BIN)/python -m benchmarks $(ARGS)

format: install
	$(BIN)/ruff check --fix-only --quiet .
	$(BIN)/ruff format .

lock:
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-annotate \
		--custom-compile-command 'make lock' pyproject.toml -o requirements.lock >/dev/null
	@# torch and what only its CUDA builds need are left to pip.
	sed -i -E '/^(torch|triton|nvidia-.*|cuda-.*)==/d' requirements.lock
