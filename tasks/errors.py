"""Failures that a user can fix. Each message names the cause and the remedy."""

import difflib
from collections.abc import Iterable


class CasecastError(Exception):
    """Shown without a traceback; the command exits 1."""

    for_terminal: str | None = None  # a fuller message, which may quote a file and so is neither stored nor sent


class SettingsError(CasecastError):
    """The config, or a name given on the command line, is wrong."""


class DownloadError(CasecastError):
    """A source's files could not be obtained."""


class UnreadableFileError(CasecastError):
    """A file cannot be turned into a tidy table without guessing."""


class RefusedReleaseError(CasecastError):
    """A release was read, but failed validation."""

    file: int | None = None  # among files that come separately, the place of the one at fault


def suggest(mistyped: str, known: Iterable[str]) -> str:
    """A sentence that points from a mistyped name to the names that exist."""
    by_folded = {name.casefold(): name for name in sorted(known)}
    close = difflib.get_close_matches(mistyped.casefold(), by_folded, n=3)
    if close:
        return f"Did you mean {' or '.join(repr(by_folded[name]) for name in close)}?"
    names = list(by_folded.values())
    return f"Choose from: {', '.join(names[:15])}{', …' if len(names) > 15 else '.'}" if names else ""
