"""Turns stored rows into the arrays that models are given."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd

from models.panel import Days, History, Panel, Reported, Revisions
from tasks.errors import SettingsError, suggest
from tasks.ingest.ownership import stored_publisher
from tasks.reference import borders
from tasks.release import UNFORECAST_TARGETS
from tasks.series.by_target import by_target
from tasks.series.covariates import cut_covariates, load_covariates
from warehouse import releases
from warehouse.connection import Database
from warehouse.covariates import days_without_new_counts
from warehouse.nowcasts import read_revisions
from warehouse.releases import StoredRelease
from warehouse.sources import has_feeds

# How far back revisions are read: the steps that delays are learned from, the longest delay, and a summer's pause.
_REVISED_DAYS, _REVISED_MONTHLY_DAYS = 550, 1700
_DAYS_NAMED = 5


def newest_release(database: Database, source: str) -> StoredRelease:
    return _releases_of(database, source)[-1]


def release_of_day(database: Database, source: str, day: date) -> StoredRelease:
    """The last one that was stored for exactly that day."""
    stored = _releases_of(database, source)
    if of_day := [release for release in stored if release.as_of == day]:
        return of_day[-1]
    nearest = sorted({release.as_of for release in stored}, key=lambda other: abs(other - day))[:_DAYS_NAMED]
    raise SettingsError(
        f"{source} has no release of {day}. The nearest are of {', '.join(map(str, sorted(nearest)))}; "
        "the view releases lists them all."
    )


def _releases_of(database: Database, source: str) -> list[StoredRelease]:
    stored = releases.stored_releases(database, source)
    if not stored:
        others = suggest(source, releases.stored_sources(database))
        raise SettingsError(
            f"This home has no data of {source!r}. {others or 'Run `casecast refresh` or `load` first.'}"
        )
    return stored


def load_counts(database: Database, release: StoredRelease) -> History:
    """The release's counts and regions, which is all that scoring needs."""
    return _load_counts_and_series(database, release)[0]


def _load_counts_and_series(database: Database, release: StoredRelease) -> tuple[History, pd.DataFrame]:
    regions = releases.read_regions(database, release).sort_values("region")
    names = tuple(regions.region)
    days = np.arange(np.datetime64(release.first_date), np.datetime64(release.last_date) + 1)
    series, targets = _series_rows(database, release.source, names), releases.read_targets(database, release)
    reported = on_grid(releases.read_content(database, release), series, len(names), days)
    history = History(
        has_feeds=has_feeds(database, release.source),
        regions=names,
        days=days,
        targets=reported,
        population=regions.population.to_numpy(float, na_value=np.nan),
        parents=dict(regions.dropna(subset="parent")[["region", "parent"]].itertuples(index=False)),
        unsummed={each["target"]: each["measure"] for each in targets if each["measure"] != "count"},
        monthly=frozenset(each["target"] for each in targets if each["period"] == "month"),
        sums={name: parts for name, parts in releases.read_sums(database, release.source).items() if name in reported},
    )
    return history, series


def load_history(
    database: Database, release: StoredRelease, own_borders: Mapping[str, tuple[str, ...]] | None
) -> History:
    """The release's counts, with covariates, borders and the revisions known by then."""
    counts, series = _load_counts_and_series(database, release)
    return replace(
        counts,
        borders=own_borders or _reference_borders(database, release.source, counts.regions),
        revisions=_load_revisions(database, release, counts, series),
        covariates=load_covariates(database, release, counts.regions),
    )


def _load_revisions(
    database: Database, release: StoredRelease, counts: History, series: pd.DataFrame
) -> dict[str, Revisions]:
    since = release.last_date - timedelta(days=_REVISED_MONTHLY_DAYS if counts.monthly else _REVISED_DAYS)
    # New weather beside the same counts is no sign that those have settled.
    idle = days_without_new_counts(database, release.source)
    known = [
        each.as_of
        for each in releases.stored_releases(database, release.source)
        if since <= each.as_of <= release.as_of and each.as_of not in idle
    ]
    as_of = np.unique(np.array(known, "datetime64[D]"))
    if len(as_of) < 2:
        return {}
    changes = read_revisions(database, release, since).merge(
        series[["series_id", "target", "row"]].astype({"target": "category"})
    )
    changes["release"] = np.searchsorted(as_of, changes.as_of.to_numpy("datetime64[D]"))
    changes["day"] = (changes.date.to_numpy("datetime64[D]") - counts.days[0]).astype(np.int64)
    changes = changes[changes.target.isin(forecast_targets(counts))].sort_values("as_of")
    return {
        str(target): _revisions(target_changes, as_of, counts.has_feeds)
        for target, target_changes in changes.groupby("target", observed=True)
    }


def _revisions(changes: pd.DataFrame, as_of: Days, uses_feeds: bool) -> Revisions:
    release = changes.release.to_numpy()
    if uses_feeds:  # a release without changes to this target came from another feed, so is ignored
        changed_releases, release = np.unique(release, return_inverse=True)
        as_of = as_of[changed_releases]
    values = changes.value.to_numpy(float, na_value=np.nan)
    return Revisions(as_of, release, changes.row.to_numpy(), changes.day.to_numpy(), values)


def on_grid(content: pd.DataFrame, series: pd.DataFrame, regions: int, days: Days) -> Mapping[str, Reported]:
    """`series` gives the target and the row of each series_id in `content`."""
    day = (content.date.to_numpy("datetime64[D]") - days[0]).astype(np.int32)
    member = pd.Index(series.series_id).get_indexer(content.series_id)
    chosen = np.flatnonzero((member >= 0) & (day >= 0) & (day < len(days)))
    target_of_series, names = pd.factorize(series.target, sort=True)
    target = target_of_series.astype(np.min_scalar_type(len(names)))[member[chosen]]
    chosen = chosen[np.argsort(target, kind="stable")]
    row, day = series.row.to_numpy(np.int32)[member[chosen]], day[chosen]
    new, total = (content[name].to_numpy(float, na_value=np.nan)[chosen] for name in ("new_count", "total_count"))
    sizes = np.bincount(target, minlength=len(names))
    spans = {name: slice(end - size, end) for name, size, end in zip(names, sizes, sizes.cumsum(), strict=True) if size}

    def reported(name: str) -> Reported:
        own = spans[name]
        return Reported.from_cells((regions, len(days)), (row[own], day[own]), new[own], total[own])

    return by_target(spans, reported, regions * len(days))


def cut_history(history: History, origin: date) -> History:
    """The history up to the origin. Its counts have been revised since, so they are not nowcast."""
    width = int(np.searchsorted(history.days, np.datetime64(origin), side="right"))
    if width == len(history.days):
        return history
    has_begun = {target: reported.has_row[:, :width].any(axis=1) for target, reported in history.targets.items()}
    begun = np.any(list(has_begun.values()), axis=0)
    targets = by_target(
        (target for target, regions in has_begun.items() if regions.any()),
        lambda target: Reported(*(values[begun, :width] for values in vars(history.targets[target]).values())),
        int(begun.sum()) * width,
    )
    return replace(
        history,
        regions=tuple(region for region, kept in zip(history.regions, begun, strict=True) if kept),
        days=history.days[:width],
        targets=targets,
        population=history.population[begun],
        revisions={},
        covariates=cut_covariates(history, origin, begun),
        sums={name: parts for name, parts in history.sums.items() if name in targets},
    )


def forecast_targets(history: History) -> list[str]:
    return sorted(set(history.targets) - UNFORECAST_TARGETS)


def series_ids_of(series: pd.DataFrame, panel: Panel) -> np.ndarray:
    """For each of the panel's rows, its id among the source's `series`; -1 for a region that lacks the target."""
    own = series[series.target == panel.target].set_index("region").series_id
    return np.asarray(own.reindex(panel.regions, fill_value=-1))


def _series_rows(database: Database, source: str, regions: Sequence[str]) -> pd.DataFrame:
    series = releases.read_series(database, source)
    series["row"] = pd.Index(regions).get_indexer(series.region)
    return series[series.row >= 0]


def _reference_borders(database: Database, source: str, regions: Sequence[str]) -> Mapping[str, tuple[str, ...]]:
    # A user's AL may be Alabama as well as Albania, so their codes count as ISO only if all of them are.
    known = borders()
    return known if stored_publisher(database, source) or all(region in known for region in regions) else {}
