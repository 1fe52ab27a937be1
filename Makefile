# Each target sets up .venv by itself. It needs only Python 3.11 or later.

RECENT = import sys; sys.exit(sys.version_info < (3, 11))
PYTHON ?= $(shell for p in python3 python3.13 python3.12 python3.11 python; do \
	$$p -c '$(RECENT)' 2>/dev/null && echo $$p && break; done)
INSTALL = .venv/bin/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
NOX = PATH="$(CURDIR)/.venv/bin:$$PATH" .venv/bin/python -m nox --no-venv
PROFILE ?= quick

.PHONY: reproduce test check install setup

reproduce: install
	.venv/bin/python -m domatic reproduce --profile $(PROFILE)

test: setup
	$(NOX) -s tests

check: setup
	$(NOX) -s lint types checked example

install: .venv/installed
setup: .venv/installed-dev

.venv/bin/python:
	$(if $(PYTHON),,$(error Python 3.11 or later is needed; name it with PYTHON=))
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | .venv/bin/python
	$(INSTALL) -e .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | .venv/bin/python
	$(INSTALL) -e '.[dev]'
	touch .venv/installed $@
