"""Turns stored rows into the arrays that models are given."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from models.panel import Days, FirstReports, History, Reported
from tasks.download.obtain import obtain
from tasks.errors import SettingsError, suggest
from tasks.home import Home
from tasks.published import published_file
from tasks.reference import borders, read_borders
from tasks.region_choice import choose_regions
from tasks.release import UNFORECAST_TARGETS
from tasks.settings import read_settings
from tasks.sources.registry import builtin_names
from warehouse import releases
from warehouse.connection import Database, connect
from warehouse.direct import readable
from warehouse.releases import StoredRelease

_DAYS_OF_FIRST_REPORTS = 2 * 364


def load_history(home: Home, database: Database, release: StoredRelease) -> History:
    """All that was known with this release."""
    regions = releases.read_regions(database, release).sort_values("region")
    names = tuple(regions.region)
    series = releases.read_series(database, release.source)
    series["row"] = pd.Index(names).get_indexer(series.region)
    series = series[series.row >= 0]
    days = np.arange(np.datetime64(release.first_date), np.datetime64(release.last_date) + 1)
    first_reports = releases.read_first_reports(database, release, _DAYS_OF_FIRST_REPORTS)
    return History(
        regions=names,
        days=days,
        targets=on_grid(releases.read_content(database, release), series, len(names), days),
        population=regions.population.to_numpy(float, na_value=np.nan),
        parents=dict(regions.dropna(subset="parent")[["region", "parent"]].itertuples(index=False)),
        borders=_borders(home, release.source, names),
        first_reports={
            str(target): FirstReports(
                weeks.row.to_numpy(np.int64),
                weeks.week_end.to_numpy("datetime64[D]"),
                weeks.weeks_back.to_numpy(np.int64),
                weeks["count"].to_numpy(float),
            )
            for target, weeks in first_reports.merge(series)
            .sort_values(["row", "week_end", "weeks_back"])
            .groupby("target")
        },
    )


def on_grid(content: pd.DataFrame, series: pd.DataFrame, regions: int, days: Days) -> dict[str, Reported]:
    """`series` gives the target and the row of each series_id in `content`."""
    day = (content.date.to_numpy("datetime64[D]") - days[0]).astype(np.int64)
    on_days = (day >= 0) & (day < len(days))
    targets = {}
    for target, members in series.groupby("target"):
        member = pd.Index(members.series_id).get_indexer(content.series_id)
        chosen = (member >= 0) & on_days
        if chosen.any():
            cells = members.row.to_numpy()[member[chosen]], day[chosen]
            shape = regions, len(days)
            reported = Reported(np.full(shape, np.nan), np.full(shape, np.nan), np.zeros(shape, bool))
            reported.new[cells] = content.new_count.to_numpy(float, na_value=np.nan)[chosen]
            reported.total[cells] = content.total_count.to_numpy(float, na_value=np.nan)[chosen]
            reported.has_row[cells] = True
            targets[str(target)] = reported
    return targets


def cut_history(history: History, origin: date) -> History:
    """As if the data ended on the origin. They have been revised since, so no revision is expected of them."""
    width = int(np.searchsorted(history.days, np.datetime64(origin), side="right"))
    if width == len(history.days):
        return history
    begun = np.any([reported.has_row[:, :width].any(axis=1) for reported in history.targets.values()], axis=0)
    return replace(
        history,
        regions=tuple(region for region, kept in zip(history.regions, begun, strict=True) if kept),
        days=history.days[:width],
        targets={
            target: Reported(*(values[begun, :width] for values in vars(reported).values()))
            for target, reported in history.targets.items()
            if reported.has_row[:, :width].any()
        },
        population=history.population[begun],
        first_reports={},
    )


def forecast_targets(history: History) -> list[str]:
    return sorted(set(history.targets) - UNFORECAST_TARGETS)


def newest_release(database: Database, source: str) -> StoredRelease:
    stored = releases.stored_releases(database, source)
    if not stored:
        others = suggest(source, releases.stored_sources(database))
        raise SettingsError(
            f"This home has no data of {source!r}. {others or 'Run `casecast refresh` or `load` first.'}"
        )
    return stored[-1]


def published_history(home: Home, source: str) -> History:
    with open_published(home) as database:
        return load_history(home, database, newest_release(database, source))


def resolve_regions(home: Home, source: str, names: Sequence[str]) -> list[str]:
    """The codes of regions given by code or by name."""
    return choose_regions({source: _published_regions(home, source)}, names)[source]


def region_names(home: Home, source: str) -> dict[str, str]:
    regions = _published_regions(home, source)
    return dict(zip(regions.region, regions.name.fillna(regions.region), strict=True))


def _published_regions(home: Home, source: str) -> pd.DataFrame:
    with open_published(home) as database:
        return releases.read_regions(database, newest_release(database, source))


@contextmanager
def open_published(home: Home) -> Iterator[Database]:
    with readable(published_file(home)) as file, connect(file, read_only=True) as database:
        yield database


def _borders(home: Home, source: str, regions: Sequence[str]) -> Mapping[str, tuple[str, ...]]:
    if own := read_settings(home).source(source).borders:
        return read_borders(obtain("borders", [own], raw_dir=home.raw, base_dir=home.root).files[0].raw)
    # A user's AL may be Alabama as well as Albania, so their codes count as ISO only if all of them are.
    known = borders()
    return known if source in builtin_names() or all(region in known for region in regions) else {}
