# Each target sets up .venv by itself. It needs only Python 3.11 to 3.14.

# constraints.txt has wheels for these. Intel Macs need an older numba, which ends at 3.13.
SUITS = import platform, sys; \
	intel_mac = (sys.platform, platform.machine()) == ("darwin", "x86_64"); \
	sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 13 if intel_mac else 14))
PYTHON ?= $(shell for p in python3 python3.13 python3.12 python3.11 python3.14 python; do \
	$$p -c '$(SUITS)' 2>/dev/null && echo $$p && break; done)
INSTALL = .venv/bin/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
NOX = PATH="$(CURDIR)/.venv/bin:$$PATH" .venv/bin/python -m nox --no-venv
PROFILE ?= quick

.PHONY: reproduce test check install setup

reproduce: install
	.venv/bin/python -m domatic reproduce --profile $(PROFILE)

test: setup
	$(NOX) -s tests

check: setup
	$(NOX) -s lint types checked tutorial

install: .venv/installed
setup: .venv/installed-dev

.venv/bin/python:
	$(if $(PYTHON),,$(error Python 3.11 to 3.14 is needed (to 3.13 on an Intel Mac); name it with PYTHON=))
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | .venv/bin/python
	$(INSTALL) -e .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | .venv/bin/python
	$(INSTALL) -e '.[dev]'
	touch .venv/installed $@
