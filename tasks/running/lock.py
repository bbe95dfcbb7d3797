"""One writer at a time. The lock is the operating system's, so it dies with its process."""

import errno
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from functools import cache
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from tasks.errors import CasecastError
from tasks.home import Home
from tasks.running.progress import say
from tasks.running.writability import why_unwritable
from warehouse.direct import NO_LOCKS, check_format
from warehouse.errors import HeldError, UnusableFileError

_MINUTES_TO_WAIT = 30


@cache
def _lock(path: Path) -> BaseFileLock:
    return FileLock(path, thread_local=False, fallback_to_soft=False)


def _take(lock: BaseFileLock, seconds: float) -> bool:
    try:
        lock.acquire(timeout=seconds)
    except Timeout:
        return False
    except OSError as error:
        if error.errno in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP):
            raise CasecastError(NO_LOCKS.format(Path(lock.lock_file).parents[1])) from None
        raise
    return True


@contextmanager
def hold_home(home: Home, command: str) -> Iterator[bool]:
    """Takes the home's write lock, waiting if needed. Yields False if this process already held it."""
    home.private.mkdir(parents=True, exist_ok=True)
    lock, holder = _lock(home.private / "writer.lock"), home.private / "writer.txt"
    if lock.is_locked:
        yield False
        return
    if not _take(lock, 0.5):
        who = "another run"
        with suppress(OSError):
            who = holder.read_text(encoding="utf-8") or who
        say(f"This home is held by {who}. Waiting for it to finish.")
        if not _take(lock, _MINUTES_TO_WAIT * 60):
            raise CasecastError(
                f"This home is still held by {who} after {_MINUTES_TO_WAIT} minutes. "
                "Run again when it has finished, or stop it: no stored work is lost."
            )
    try:
        with suppress(UnusableFileError, HeldError):  # these are dealt with when the store is opened
            check_format(home.store)
        with suppress(OSError):
            holder.write_text(
                f"`casecast {command}` (process {os.getpid()} on {socket.gethostname()}, "
                f"since {datetime.now():%Y-%m-%d %H:%M:%S})",
                encoding="utf-8",
            )
        yield True
    finally:
        lock.release()


def is_held(home: Home) -> bool:
    probe = FileLock(home.private / "writer.lock", fallback_to_soft=False)
    try:
        free = _take(probe, 0)
    except OSError:  # nobody can be at work in a read-only home
        return not why_unwritable(home)
    if free:
        probe.release()
    return not free


@contextmanager
def hold_schedule(home: Home) -> Iterator[None]:
    home.private.mkdir(parents=True, exist_ok=True)
    lock = FileLock(home.private / "serve.lock", fallback_to_soft=False)
    if not _take(lock, 0):
        raise CasecastError(f"`casecast serve` is already running for {home.root}. Stop that one first.")
    try:
        with suppress(UnusableFileError, HeldError):
            check_format(home.published)
        yield
    finally:
        lock.release()
