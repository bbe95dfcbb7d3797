"""Mistyped names and settings are told at once: before Prefect has started, and before they can become a source."""

from collections.abc import Sequence

from tasks.errors import SettingsError, suggest
from tasks.forecasting.model_choice import choose_models
from tasks.home import Home
from tasks.lookup.published_file import published_file
from tasks.running.journal import journalled
from tasks.settings import Settings, read_settings
from tasks.sources.registry import builtin_names
from warehouse.direct import read_sources


def checked_settings(home: Home, command: str, models: Sequence[str] = ()) -> Settings:
    try:
        settings = read_settings(home)
        choose_models(settings.models, ())
    except SettingsError:
        with journalled(home, command):  # under cron nobody reads the message, so `status` and the webhook must know
            raise
    choose_models(settings.models, models)
    return settings


def check_downloadable(home: Home, settings: Settings, sources: Sequence[str]) -> None:
    for name in sources:
        if name not in builtin_names() and not settings.source(name).urls:
            stored = [row["source"] for row in read_sources(published_file(home))] if home.published.exists() else []
            known = [*builtin_names(), *settings.sources, *stored]
            raise SettingsError(
                f"{name!r} has no file: pass --file, or set `url` under [sources.{name}] in casecast.toml."
                + ("" if name in known else f" Or the name is mistyped. {suggest(name, known)}")
            )
