"""Mistyped names and settings are told at once: before Prefect has started, and before they can become a source."""

from collections.abc import Sequence

from tasks.errors import SettingsError, suggest
from tasks.forecasting.model_choice import choose_models
from tasks.home import Home
from tasks.running.journal import journalled
from tasks.settings import Settings, read_settings
from tasks.sources.registry import builtin_names


def checked_settings(home: Home, command: str, models: Sequence[str] = ()) -> Settings:
    try:
        settings = read_settings(home)
        choose_models(settings.models, ())
    except SettingsError:
        with journalled(home, command):  # under cron nobody reads the message, so `status` and the webhook must know
            raise
    choose_models(settings.models, models)
    return settings


def check_downloadable(settings: Settings, sources: Sequence[str]) -> None:
    for name in sources:
        if name not in builtin_names() and not settings.source(name).urls:
            known = {*builtin_names(), *settings.sources} - {name}
            raise SettingsError(
                f"{name!r} has no file: pass --file, or set `url` under [sources.{name}] in casecast.toml. "
                f"Or is the name mistyped? {suggest(name, known)}"
            )
