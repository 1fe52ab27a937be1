"""What a run ran on. It holds no path and no host name, since studies get published."""

import hashlib
import json
import os
import platform
import subprocess
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil

from domatic.kernels.sources import PACKAGE, kernel_digest
from domatic.model.parameters import Values
from domatic.study.corrections import CORRECTIONS

_LIBRARIES = ("domatic", "numba", "llvmlite", "numpy", "scipy", "networkx", "python-sat")
_HARDWARE = ("processor", "architecture", "cores", "memory_gb")


@cache
def this_environment() -> dict[str, Any]:
    facts = {
        "commit": _commit(),
        "kernels": kernel_digest(),
        "corrections": len(CORRECTIONS),
        "python": platform.python_version(),
        **{library: metadata.version(library) for library in _LIBRARIES},
        "system": platform.system(),
        "processor": processor(),
        "architecture": platform.machine(),
        "cores": os.cpu_count(),
        "memory_gb": round(psutil.virtual_memory().total / 2**30),
    }
    return {"id": hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:8], **facts}


def hardware(environment: Values) -> str:
    return "{}, {}, {} cores, {} GB".format(*(environment.get(key) for key in _HARDWARE))


def timing_conditions(environment: Values) -> str:
    """Times are pooled only where this is equal."""
    compiler = f"kernels {environment.get('kernels')}, numba {environment.get('numba')}"
    return f"{hardware(environment)}, {compiler}"


def differences(old: Values, new: Values) -> list[str]:
    keys = [key for key in {**old, **new} if key != "id" and old.get(key) != new.get(key)]
    return [f"{key}: {old.get(key)} then, {new.get(key)} now" for key in keys]


def _commit() -> str | None:
    """From the checkout that we run in, or from what pip noted of a git URL."""
    if (PACKAGE.parent / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            changed = _git("status", "--porcelain", "--", "domatic", "generators")
            return _git("rev-parse", "HEAD") + ("+changes" if changed else "")
    origin = json.loads(metadata.distribution("domatic").read_text("direct_url.json") or "{}")
    commit: str | None = origin.get("vcs_info", {}).get("commit_id")
    return commit


def _git(*arguments: str) -> str:
    command = ["git", "--no-optional-locks", "-C", str(PACKAGE.parent), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


def processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith(("model name", "CPU part")):
                return line.partition(":")[2].strip()
    with suppress(OSError, subprocess.CalledProcessError):
        command = ["sysctl", "-n", "machdep.cpu.brand_string"]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    return platform.processor() or "unknown processor"
