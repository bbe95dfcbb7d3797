"""The few calm lines that a user sees on stderr. They go to the log too."""

import logging
import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")

log = logging.getLogger("casecast")
log.addHandler(logging.NullHandler())
log.setLevel(logging.DEBUG)

_SECONDS_BETWEEN_LINES = 15
_DONE_BEFORE_ESTIMATING = 3  # work is started a few items ahead, so the second and third come at once


def say(message: str) -> None:
    log.info(message)
    print(message, file=sys.stderr, flush=True)


def counted(items: Iterable[Item], label: str, total: int | None = None) -> Iterator[Item]:
    """Passes the items on, and says now and then how far the work has come."""
    first_done = last_said = time.monotonic()
    for done, item in enumerate(items, start=1):
        yield item
        now = time.monotonic()
        if done == 1:  # it includes starting and compiling, so it says nothing of the rest
            first_done = now
        if now - last_said >= _SECONDS_BETWEEN_LINES and done != total:
            last_said = now
            if total and done > _DONE_BEFORE_ESTIMATING:
                seconds = (now - first_done) / (done - 1) * (total - done)
                left = f"{seconds / 60:.0f} min" if seconds > 90 else f"{seconds:.0f} s"
                say(f"{label} {done} of {total} done, about {left} left")
            else:
                say(f"{label} {done}{f' of {total}' if total else ''} done")
