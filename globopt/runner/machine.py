"""What this machine is, and what is installed on it."""

import os
import platform
import re
import subprocess
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

import globopt
from globopt.backends.base import available_cores
from globopt.native.mode import IS_CHECKED
from globopt.store.records import Provenance

_PACKAGES = ["numpy", "numba", "llvmlite", "scipy", "pandas", "joblib", "hydra-core"]


def machine_name() -> str:
    """The host's name, unless the user names a set of identical nodes."""
    name = os.environ.get("GLOBOPT_MACHINE") or platform.node()
    # Checked mode is a thousand times slower: its runs and its calibration must be kept apart.
    return f"{name} in checked mode" if IS_CHECKED else name


@cache
def cpu_model() -> str:
    with suppress(OSError):
        if model := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return model[1].strip()
    return _output_of("sysctl", "-n", "machdep.cpu.brand_string") or platform.machine()


@cache
def provenance() -> Provenance:
    packages = {"Python": platform.python_version(), "globopt": globopt.__version__}
    return Provenance(
        commit=_commit(),
        packages=packages | {name: version(name) for name in _PACKAGES},
        system=f"{platform.system()} {platform.machine()}",
        cores=available_cores(),
    )


def _commit() -> str | None:
    checkout = Path(globopt.__file__).parents[1]
    if not (checkout / ".git").exists():  # installed, perhaps inside some other repository
        return None
    return _output_of(
        "git", "-C", str(checkout), "describe", "--always", "--dirty", "--abbrev=12", "--exclude=*"
    )


def _output_of(*command: str) -> str | None:
    try:
        done = subprocess.run(command, capture_output=True, text=True, check=True, timeout=10)
    except (OSError, subprocess.SubprocessError):
        return None
    return done.stdout.strip()
