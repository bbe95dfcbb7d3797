"""Starts helper processes."""

import sys
from pathlib import Path


def python_running(module: str) -> list[str]:
    """A command that calls the module's `main`. It finds casecast where this process did, from any folder."""
    path = [str(Path(entry).absolute()) for entry in sys.path]
    return [sys.executable, "-c", f"import sys; sys.path[:] = {path!a}; import {module}; {module}.main()"]
