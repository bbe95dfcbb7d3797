"""An answer that comes in pages must come from one state of the data, or rows would be lost or counted twice."""

import time
from collections.abc import Callable
from typing import TypeVar

from tasks.download.fetch import Limits
from tasks.errors import DownloadError

Whole = TypeVar("Whole")


class PagesDisagreeError(Exception):
    """A page does not carry on from the one before it."""


def with_restarts(get_all_pages: Callable[[], Whole], shown: str, limits: Limits) -> Whole:
    for wait in (0, *limits.retry_waits):
        time.sleep(wait)
        try:
            return get_all_pages()
        except PagesDisagreeError:
            continue
    raise DownloadError(
        f"{shown} sent pages that do not fit together ({len(limits.retry_waits) + 1} attempts), so nothing was stored. "
        "Its data may be changing: try again later, or ask for less."
    )
