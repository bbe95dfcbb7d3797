"""A page for each region, with its data inside it."""

import json
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reports.addresses import file_stem, region_page, source_folder
from reports.catalogue import colour, in_order
from reports.figures.alerts import Alert
from reports.figures.compact_json import figures, packed, to_digits
from reports.figures.outlook import Outlook, has_seasons
from reports.figures.past_scores import PastScores
from reports.horizons import thinned_horizons
from reports.pages.season import SCORED_ORIGINS, SCORED_SEASONS, season_data
from reports.site import Site
from warehouse.connection import Database
from warehouse.reporting.seasons import read_season_scores
from warehouse.reporting.series import Series
from warehouse.reporting.sources import Source

MOST_ROWS = 3_200  # of history on a page, over all its targets
MOST_TRENDS = 53
MOST_TABLED = 18  # periods of a forecast, beyond which its table is thinned


def write_regions(
    database: Database, site: Site, source: Source, outlooks: dict[str, list[Outlook]], record: PastScores
) -> None:
    scores = (
        read_season_scores(database, source.source, SCORED_SEASONS, SCORED_ORIGINS) if has_seasons(outlooks) else {}
    )
    by_region: dict[str, list[Outlook]] = {}
    for outlook in (outlook for each in outlooks.values() for outlook in each):
        by_region.setdefault(outlook.region.region, []).append(outlook)
    for code, region_outlooks in by_region.items():
        region = region_outlooks[0].region
        data = {
            "source": source.source,
            "generated": source.generated,
            "as_of": source.as_of,
            "region": code,
            "name": region.name,
            "file": file_stem(code),
            "track_model": record.model and {"model": record.model, "colour": colour(record.model)},
            "targets": [_target(outlook, record, MOST_ROWS // len(region_outlooks)) for outlook in region_outlooks],
        }
        address = f"{source_folder(source.source)}/{region_page(code)}"
        parent = by_region[region.parent][0].region if region.parent in by_region else None
        site.page(
            address,
            "region.html",
            source,
            region=region,
            parent=parent,
            outlooks=region_outlooks,
            record=record,
            season_scores=scores,
            data=data,
        )


def incomplete_periods(outlook: Outlook) -> dict[str, Any]:
    """The nowcasts of the incomplete periods, in the format of charts/nowcast.js."""
    known = outlook.completeness
    return {"since": known.since, "nowcasts": figures(known.rows, outlook.terms.is_count)}


def _target(outlook: Outlook, record: PastScores, most_rows: int) -> dict[str, Any]:
    fits = {} if outlook.silent else {fit["model"]: fit for fit in json.loads(outlook.fits)}
    track = record.tracks.get(outlook.series.series_id)
    return {
        "target": outlook.series.target,
        "terms": outlook.terms.for_scripts(),
        "origin": outlook.series.origin,
        "model": outlook.model,
        "is_current": bool(outlook.forecast),
        "season": outlook.season and season_data(outlook.season),
        "silent": outlook.silent,
        "seldom": outlook.seldom,
        "end": outlook.end,
        "history": _history(outlook.series, most_rows, outlook.terms.is_count),
        "fits": [{**fits[model], "colour": colour(model)} for model in in_order(fits)],
        "earlier": figures(track.earlier, outlook.terms.is_count) if track else [],
        "tabled": _tabled_horizons(fits[outlook.model], outlook) if outlook.model in fits else [],
        "trends": [] if outlook.trends is None else _trends(outlook.trends),
        "rules": [_thresholds(alert) for alert in outlook.alerts if alert.periods],
        **incomplete_periods(outlook),
    }


def _tabled_horizons(fit: dict[str, Any], outlook: Outlook) -> list[int]:
    last = int(fit["weeks"][-1][0])
    return list(range(1, last + 1)) if last <= MOST_TABLED else thinned_horizons(last, outlook.terms.period)


def _thresholds(alert: Alert) -> dict[str, Any]:
    """An alert rule's thresholds, in the format of pages/thresholds.js."""
    is_fixed = alert.rule.basis != "usual"
    by_day = dict(alert.earlier) | {period.target_date: period.threshold for period in alert.periods}
    points = [((day - date(1970, 1, 1)).days, float(f"{level:.9g}")) for day, level in sorted(by_day.items())]
    return {"name": alert.rule.rule, "is_fixed": is_fixed, "points": points[:1] if is_fixed else points}


def _trends(rows: NDArray[np.float64]) -> list[Any]:
    """The date, then thousandths: of growth and its range, of the chance of rising, and of any Rt and its range."""
    known = rows[-MOST_TRENDS:, :5] if np.isnan(rows[:, 5]).all() else rows[-MOST_TRENDS:]
    return packed(np.column_stack([known[:, 0], (1000 * known[:, 1:]).round()]))


def _history(series: Series, most_rows: int, is_count: bool) -> dict[str, Any]:
    """A compact history: days as differences, and totals as their gain beyond the new count, usually zero."""
    days, new, total = series.days[-most_rows:], series.new[-most_rows:], series.total[-most_rows:]
    beyond = total - np.nancumsum(new.round(2))
    known = np.flatnonzero(~np.isnan(beyond))
    gains = np.zeros(len(total))
    gains[known] = np.diff(beyond[known].round(2), prepend=0)
    gains[np.isnan(total)] = np.nan
    differing = np.flatnonzero(gains != 0)
    return {
        "steps": np.diff(days.astype(np.int64), prepend=0).tolist(),
        "new": packed(new) if is_count else to_digits(new),
        "gains": packed(gains[: differing[-1] + 1]) if len(differing) and is_count else [],
        "cut": len(days) < len(series.days),
    }
