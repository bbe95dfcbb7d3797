"""Runs a command, and measures its time and peak memory."""

import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

CASECAST = Path(sys.executable).with_name("casecast")

# A child's peak memory starts from its parent's at the fork, so a small process stands between us and the command.
_LAUNCHER = """
import os, sys, time
started = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[2], sys.argv[2:], os.environ), 0)
open(sys.argv[1], "w").write(f"{time.perf_counter() - started} {usage.ru_maxrss}")
sys.exit(os.waitstatus_to_exitcode(status))
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def measure(*command: object) -> Cost:
    with tempfile.NamedTemporaryFile("r") as figures:
        launcher = [sys.executable, "-c", _LAUNCHER, figures.name, *map(str, command)]
        result = subprocess.run(launcher, capture_output=True, text=True, check=False)
        if result.returncode:
            raise SystemExit(f"{command} failed:\n{result.stderr}")
        seconds, peak = map(float, figures.read().split())
    return Cost(seconds, peak / (1e6 if sys.platform == "darwin" else 1e3))
