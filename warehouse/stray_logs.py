"""DuckDB clients before 1.5 write their log beside the link, where it would be replayed into the next version."""

from collections.abc import Sequence
from pathlib import Path

from warehouse.direct import open_read_only, write_ahead_log
from warehouse.errors import HeldError, UnusableFileError


def move_stray_log(link: Path, versions: Sequence[Path], kept: Path) -> bool:
    """Gives such a log to its version, and says whether that took a guess. `versions` are newest first.

    A log is parked until its writer has gone, who can go on writing to it, or fold it in and begin another.
    """
    stray, guessed = write_ahead_log(link), False
    if stray.exists():
        # An earlier version is still here because it was open for writing, so it is the likelier owner.
        unlogged = [version for version in [*versions[1:], *versions[:1]] if not write_ahead_log(version).exists()]
        owner = max(unlogged, key=lambda version: (_parked(version).exists(), _is_held(version)), default=None)
        guessed = len(versions) > 1 or owner is None
        if (displaced := _parked(owner) if owner else stray).exists():
            kept.mkdir(exist_ok=True)
            displaced.replace(kept / f"casecast-{displaced.stat().st_mtime_ns}.wal")
        if owner:
            stray.replace(_parked(owner))
    for version in versions:
        if _parked(version).exists() and not _is_held(version):
            _parked(version).replace(write_ahead_log(version))
    return guessed


def _parked(version: Path) -> Path:
    return version.with_suffix(".parked")


def _is_held(version: Path) -> bool:
    try:
        open_read_only(version).close()
    except (HeldError, UnusableFileError) as error:
        return isinstance(error, HeldError)
    return False
