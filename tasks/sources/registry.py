"""The built-in sources: every other module in this folder. They, and pandas, are imported only when asked for."""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING

import tasks.sources
from tasks.config.source_names import UNRESERVED_SOURCES
from tasks.errors import SettingsError

if TYPE_CHECKING:
    from tasks.config.read_options import ReadOptions
    from tasks.release import RawFile, Release
    from tasks.sources.parts.publisher import Publisher


@cache
def builtin_names() -> tuple[str, ...]:
    modules = pkgutil.iter_modules(tasks.sources.__path__)
    return tuple(sorted(m.name.replace("_", "-") for m in modules if not m.ispkg and m.name != "registry"))


def reserved_names() -> list[str]:
    """The built-in sources that never yield their name to a user's own data, any added to this folder included."""
    return [name for name in builtin_names() if name not in UNRESERVED_SOURCES]


def publisher_of(source: str) -> Publisher | None:
    """None for a user's own data."""
    return _publisher(source) if source in builtin_names() else None


def read_releases(source: str, files: Sequence[RawFile], options: ReadOptions) -> Iterator[Release]:
    if publisher := publisher_of(source):
        yield from read_as_published(source, publisher, files, options)
    else:
        from tasks.reading.own_data import read_own_data

        yield from read_own_data(files, options, source)


def read_as_published(
    source: str, publisher: Publisher, files: Sequence[RawFile], options: ReadOptions
) -> Iterator[Release]:
    refuse_own_data_options(source, options)
    yield publisher.read(files, options)


def refuse_own_data_options(source: str, options: ReadOptions) -> None:
    refused = own_data_options(options)
    if source in UNRESERVED_SOURCES:  # their fixed plans allow no other option
        refused = [name for name in options.given() if name not in ("columns", "encoding", "decimal", "sheet")]
    if options.covariates:
        refused.append("column covariate")
    if refused:
        kind = "a built-in source" if source in builtin_names() else "a plug-in"
        raise SettingsError(
            f"{source} is {kind}, so --{refused[0].replace('_', '-')} cannot change how it is read. "
            "Leave it out, or give the source a name of your own."
        )


def own_data_options(options: ReadOptions) -> list[str]:
    names = ("weeks", "period", "layout", "rows", "absent", "by", "where", "alias", "counts_of", "totals")
    return [
        name
        for name, value in options.given().items()
        if name in names or (name == "counts" and value not in ("new", "total"))
    ]


def _publisher(source: str) -> Publisher:
    return importlib.import_module(f"tasks.sources.{source.replace('-', '_')}").PUBLISHER
