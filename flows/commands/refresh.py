"""Download, validate and store the data; refit, forecast, score, publish and report."""

import argparse
import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from flows.flags.reading import read_flag_values
from flows.flags.runs import add_release_flags, add_selection_flags
from tasks.download.addresses import without_secrets
from tasks.download.local_files import is_pattern
from tasks.errors import CasecastError
from tasks.home import Home

if TYPE_CHECKING:
    from tasks.config.settings import Settings
    from tasks.plugins.loaded import Plugins


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--source",
        action="append",
        default=[],
        help="only this source; repeatable (default: those in the config, or with --file one named after the file)",
    )
    add_selection_flags(parser)
    add_release_flags(parser)


def run(args: argparse.Namespace) -> int:
    from flows.early_checks import check_downloadable, check_files, check_regions, checked_settings
    from flows.launch import prefect_session, print_summary

    if args.file and not args.source and "://" not in args.file[0] and is_pattern(Path(args.file[0])):
        args.usage_error("A pattern of files gives its source no name. Add --source NAME.")
    if args.file and len(set(args.source)) > 1:
        args.usage_error("--file belongs to one source. Run refresh once for each.")
    settings, plugins = checked_settings(args.home, "refresh", args.model)
    check_downloadable(args.home, settings, plugins, () if args.file else args.source)
    if args.file:
        named = args.source[0] if args.source else _named_after(args.home, settings, args.file[0])
        check_files(args.home, "refresh", named, args.file)
    options = read_flag_values(args)
    sources, faults = args.source, list[str]()
    if args.file and not sources:
        source, faults[:] = _source_of(args.home, settings, plugins, args.file[0], options)
        sources = [source]
    chosen = [settings.source(name).with_flags(args.file, options) for name in {*(sources or settings.sources)}]
    check_regions(args.home, chosen, args.region, plugins)
    with prefect_session(args.home, "refresh"):
        from pydantic import SecretStr

        from flows.refresh import refresh

        home = str(args.home.root)
        # Prefect stores a flow's arguments, and an address may hold a password or a token.
        files = [SecretStr(file) if "://" in file else file for file in args.file]
        print_summary(
            lambda: refresh(
                home, sources, files, args.as_of, options, args.force, args.region, args.model, horizon=args.horizon
            )
        )
        if faults:
            raise CasecastError("\n".join(faults))
    return 0


def _named_after(home: Home, settings: "Settings", file: str) -> str:
    """The file's name up to its first dot. A name that may be a token is replaced, unless a source has it already."""
    from flows.early_checks import stored_sources

    name = Path(urlsplit(file).path if "://" in file else file).name.partition(".")[0]
    if "://" not in file or name in without_secrets(file) or name in (*settings.sources, *stored_sources(home)):
        return name
    return f"download-{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def _source_of(
    home: Home, settings: "Settings", plugins: "Plugins", file: str, options: dict[str, object]
) -> tuple[str, Sequence[str]]:
    """The source whose format the file has, else the file's name; and the faults of the plug-ins that were asked."""
    from flows.early_checks import stored_sources
    from tasks.config.source_table import SourceSettings
    from tasks.plugins.loaded import NO_PLUGINS
    from tasks.plugins.recognising import recognise
    from tasks.release import RawFile
    from tasks.running.progress import say

    path, name = Path(file), _named_after(home, settings, file)
    local = [RawFile(path, path.name)] if "://" not in file and path.is_file() else []
    # If a source already has the file's name, plug-ins are not asked to recognise the file.
    is_taken = plugins.sources and name in (*settings.sources, *stored_sources(home))
    recognised = recognise(
        local, SourceSettings("").with_flags((), options).options, NO_PLUGINS if is_taken else plugins
    )
    source = recognised.source or name
    say(f"The source is called {source!r}. Give --source to keep files of other names in one history.")
    return source, recognised.faults
