"""What a built-in source declares. Each source's module sets `PUBLISHER` to one of these."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tasks.config.read_options import ReadOptions
    from tasks.download.credentials import Login
    from tasks.reading.tables import Table
    from tasks.release import Feed, RawFile, Release


@dataclass(frozen=True)
class Publisher:
    credit: str  # the publisher and the licence, in one line
    urls: tuple[str, ...]  # together they make one release, unless there are `feeds`
    read: Callable[[Sequence[RawFile], ReadOptions], Release]
    recognises: Callable[[Table], bool]  # whether this is the publisher's table of counts
    login: Login | None = None
    fallback_urls: tuple[str, ...] = ()
    fallback_name: str = ""
    disease: str | Mapping[str, str] | None = None  # gives the generation time, of every target or by target
    history_may_shorten: bool = False
    # Reads one file, where each has targets of its own and comes, fails or pauses regardless of the others.
    feeds: Callable[[RawFile, ReadOptions], Sequence[Feed]] | None = None
    archive_url: str | None = None  # a file of earlier releases, which is downloaded once, before the source's first
