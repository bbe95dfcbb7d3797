"""Reports mistyped names and settings early: before Prefect starts, and before a typo can become a source."""

import difflib
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from pathlib import Path

from tasks.config.settings import Settings, read_settings
from tasks.config.source_names import describe_missing_file
from tasks.config.source_table import SourceSettings
from tasks.download.local_files import is_pattern, matching_files
from tasks.download.variables import has_variables
from tasks.errors import DownloadError, SettingsError, suggest
from tasks.forecasting.model_choice import choose_models
from tasks.home import Home
from tasks.lookup.published_file import published_file
from tasks.plugins.loaded import NO_PLUGINS, Plugins
from tasks.plugins.loading import load_plugins
from tasks.running.journal import journalled
from tasks.sources.registry import builtin_names
from warehouse.direct import read_sources


def checked_settings(home: Home, command: str, models: Sequence[str] = ()) -> tuple[Settings, Plugins]:
    try:
        settings = read_settings(home)
        plugins = load_plugins(home, settings.plugins)
        choose_models(settings.models, (), plugins)
    except SettingsError:
        with journalled(home, command):  # under cron nobody reads the message, so `status` and the webhook must know
            raise
    choose_models(settings.models, models, plugins)
    return settings, plugins


def check_downloadable(home: Home, settings: Settings, plugins: Plugins, sources: Sequence[str]) -> None:
    for name in sources:
        if name not in builtin_names() and not plugins.source(name) and not settings.source(name).urls:
            known = [*builtin_names(), *plugins.sources, *settings.sources, *stored_sources(home)]
            raise SettingsError(
                describe_missing_file(name)
                + ("" if name in known else f" Or the name is mistyped. {suggest(name, known)}")
                + "".join(f"\n{fault}" for fault in plugins.faults)
            )


def check_files(home: Home, command: str, source: str | None, files: Sequence[str]) -> None:
    for path in (Path(file) for file in files if "://" not in file and not has_variables(file)):
        if not path.exists() and not (is_pattern(path) and matching_files(path)):
            beside = [other.name for other in path.parent.glob("*")]
            close = difflib.get_close_matches(path.name, beside, n=1)
            hint = f"Did you mean {close[0]!r}?" if close else "Check --file."
            # For a source that has data, this may be a cron job whose file did not come.
            with journalled(home, command) if source in stored_sources(home) else nullcontext():
                cause = f"No file matches {path}" if is_pattern(path) else f"{path} does not exist"
                raise DownloadError(f"{cause}. {hint}")


def check_regions(
    home: Home, sources: Sequence[SourceSettings], names: Sequence[str], plugins: Plugins = NO_PLUGINS
) -> None:
    """A name that is not among the stored regions may be new, so it is then looked for in the files."""
    if not names:
        return
    from tasks.lookup.stored import published_regions
    from tasks.lookup.unstored_files import regions_in_files
    from tasks.series.region_choice import choose_regions

    stored = set(stored_sources(home))
    with suppress(SettingsError):
        if known := {each.name: published_regions(home, each.name) for each in sources if each.name in stored}:
            choose_regions(known, names)
            return
    in_files = {
        each.name: regions for each in sources if (regions := regions_in_files(home, each, plugins)) is not None
    }
    if len(in_files) == len(sources):  # otherwise the run reports what is wrong with the files
        choose_regions(in_files, names)


def stored_sources(home: Home) -> list[str]:
    return [row["source"] for row in read_sources(published_file(home))] if home.published.exists() else []
