"""Loads the publishers' real files, from the folder that CASECAST_REAL_DATA names."""

import io
import os
import tempfile
from contextlib import redirect_stderr
from datetime import date
from pathlib import Path

from flows import jobs
from models.panel import History
from tasks.home import Home
from tasks.lookup.stored import published_history

# By name: the source, the day of the release, and its files.
RELEASES = {
    "who/2021-02-16-daily": ("who", date(2021, 2, 16), ["who/2021-02-16-daily/*"]),
    "who/2023-06-daily": ("who", date(2023, 6, 8), ["who/2023-06-daily/*"]),
    "who/2026-04-weekly": ("who", date(2026, 5, 10), ["who/2026-04-weekly/*"]),
    "kaggle/2021-04": ("kaggle", date(2021, 4, 3), ["kaggle/2021-04/*", "kaggle/*.csv"]),
    "jhu-us-2020-04": ("jhu-us", date(2020, 4, 17), ["dataworld/jhu-us-2020-04/*"]),
}


def real_data() -> Path:
    if not os.environ.get("CASECAST_REAL_DATA"):
        raise SystemExit("Set CASECAST_REAL_DATA to the folder of the real files.")
    return Path(os.environ["CASECAST_REAL_DATA"]).resolve()


def load_release(home: Home, name: str) -> str:
    """Returns the source's name."""
    folder = real_data()
    source, as_of, patterns = RELEASES[name]
    files = [str(file) for pattern in patterns for file in sorted(folder.glob(pattern))]
    if not files:  # or `load` would download the source
        raise SystemExit(f"{folder} has no {' or '.join(patterns)}.")
    with redirect_stderr(io.StringIO()):
        jobs.load(home, source, files, as_of)
    return source


def real_history(name: str) -> History:
    with tempfile.TemporaryDirectory() as folder:
        home = Home(Path(folder))
        return published_history(home, load_release(home, name))
