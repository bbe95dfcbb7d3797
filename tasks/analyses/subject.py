"""Finds what an analysis is about in the published database."""

from dataclasses import dataclass, replace
from hashlib import sha256

from models.analyses.series import Series, series_of
from models.panel import History
from tasks.errors import SettingsError, suggest
from tasks.home import Home
from tasks.lookup.stored import published_source
from tasks.series.history import forecast_targets


@dataclass(frozen=True)
class Subject:
    source: str
    region: str
    name: str
    series: Series

    @property
    def is_place(self) -> bool:
        """A file that names no place has a region called after its source, and perhaps groups of that."""
        return self.region.partition(" / ")[0] != self.source


def find_subject(home: Home, source: str, region: str, target: str | None, population: float | None = None) -> Subject:
    published = published_source(home, source)
    (code,) = published.region_codes([region])
    series = series_of(published.history, code, choose_target(published.history, target))
    return Subject(
        source, code, published.region_names[code], replace(series, population=population or series.population)
    )


def choose_target(history: History, asked: str | None) -> str:
    target = _named_target(history, asked)
    if target in history.monthly or target in history.unsummed:
        what = "monthly" if target in history.monthly else f"a {history.unsummed[target]}"
        raise SettingsError(
            f"{target} is {what}, and the analyses follow an epidemic through daily or weekly counts. Choose another "
            "target or source."
        )
    return target


def _named_target(history: History, asked: str | None) -> str:
    """Cases, or else the only thing that the source counts."""
    targets = forecast_targets(history)
    if asked is None and ("cases" in targets or len(targets) == 1):
        return "cases" if "cases" in targets else targets[0]
    if asked is None:
        raise SettingsError(f"The source counts several things. Choose one with --target: {', '.join(targets)}.")
    if asked not in history.targets:
        raise SettingsError(f"The source has no target {asked!r}. {suggest(asked, history.targets)}")
    return asked


def check_models(asked: list[str], known: tuple[str, ...]) -> None:
    for name in asked:
        if name not in known:
            raise SettingsError(f"{name!r} is not a model of one region's curve. {suggest(name, known)}")


def page_key(*question: object) -> str:
    """Asking the same question again replaces its page."""
    return sha256(repr(question).encode()).hexdigest()[:10]
