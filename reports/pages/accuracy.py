"""A page of accuracy for each target. The totals of each origin are a script of their own, loaded when chosen."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from reports.addresses import file_stem, region_page, source_folder
from reports.catalogue import colour, in_order
from reports.figures.compact_json import packed, short, to_digits
from reports.figures.gain_words import verdicts
from reports.figures.nowcast_scores import read_nowcast_boards
from reports.figures.outlook import Outlook, has_seasons, is_forecast, main_targets
from reports.figures.past_scores import (
    KINDS,
    PastScores,
    ScoreSummary,
    pairwise_wis,
    score_summaries,
)
from reports.horizons import NEAR_HORIZON
from reports.pages.alerts import alert_records
from reports.site import Site, as_json
from reports.terms import Terms
from warehouse.connection import Database
from warehouse.reporting.accuracy import Origin, read_totals
from warehouse.reporting.covariates import CovariateGain
from warehouse.reporting.seasons import read_season_tallies
from warehouse.reporting.sources import Source

MOST_LINKED = 30  # targets that every page links to; of more, only the first page does, or their size would be squared


def write_accuracy(
    database: Database,
    site: Site,
    source: Source,
    outlooks: dict[str, list[Outlook]],
    record: PastScores,
    gains: dict[str, list[CovariateGain]],
) -> None:
    folder, targets = source_folder(source.source), main_targets(outlooks)
    pages = {target: f"accuracy-{file_stem(target)}.html" for target in targets[1:] if is_forecast(outlooks[target])}
    pages = {targets[0] if targets else "counts": "accuracy.html", **pages}
    for origin in record.listed:
        totals = read_totals(database, origin, record.horizons, record.models)
        for target in targets:
            name, table = _totals_file(target, origin), _totals(totals, outlooks[target], len(record.models))
            site.write(f"{folder}/{name}", f"receiveTotals({as_json(name)},{as_json(table)});\n")
    listed = [record.counted.index(origin) for origin in record.listed]
    scored = set(record.tallies.target[record.tallies.position.isin(listed)]) if listed else set()
    nowcasts = read_nowcast_boards(database, source.source, sum(len(outlooks[target]) for target in targets))
    season_tallies = read_season_tallies(database, source.source) if has_seasons(outlooks) else {}
    rule_records = alert_records(database, source.source, [outlooks[target][0].terms for target in targets])
    for target, page in pages.items():
        target_outlooks = outlooks.get(target, [])
        figures = (
            _figures(source, target, target_outlooks, record)
            if target_outlooks and target in scored
            else {"data": None}
        )
        waiting = max((outlook.forecast[0].end for outlook in target_outlooks if outlook.forecast), default=None)
        terms = target_outlooks[0].terms if target_outlooks else Terms(target)
        context = {"target": target, "terms": terms, "record": record, "waiting": waiting, **figures}
        is_listing = len(pages) <= MOST_LINKED or page == "accuracy.html"
        context |= {
            "pages": pages if is_listing else {f"all {len(pages):,} that are counted": "accuracy.html", target: page},
            "season_tallies": season_tallies.get(target, []),
            "nowcasts": nowcasts.get(target, {}),
            "verdicts": verdicts(gains.get(target, []), terms),
            "incomplete": any(outlook.incomplete for outlook in target_outlooks),
        }
        context["alert_records"] = rule_records.get(target, [])
        site.page(f"{folder}/{page}", "accuracy.html", source, **context)


def _totals_file(target: str, origin: Origin) -> str:
    return f"totals/{file_stem(target)}-{origin.day}-{origin.kind}.js"


def _totals(totals: pd.DataFrame, outlooks: list[Outlook], models: int) -> dict[str, Any]:
    """By horizon, a row for each region.

    It holds the region's position, its lag, the actual week and total, each model's week, and then the error of each
    model's total in hundredths, which is much shorter than the total. A rate or a level has no total, so its row ends
    with the models' weeks, and the actual week stands for the total.
    """
    is_count = outlooks[0].terms.is_count
    totals = totals.dropna(subset="total_actual") if is_count else totals.assign(total_actual=totals.actual)
    position = pd.Index([outlook.series.series_id for outlook in outlooks]).get_indexer(totals.series_id)
    horizons, model, lag = (totals[name].to_numpy(int) for name in ("horizon", "model", "lag"))
    median, actual, total_median, total_actual = (
        totals[name].to_numpy(float) for name in ("median", "actual", "total_median", "total_actual")
    )
    # A series that caught up between two releases of the same origin has two forecasts; the newer is shown.
    least_lag = np.full(len(outlooks) + 1, lag.max(initial=0))
    np.minimum.at(least_lag, position, lag)
    used = (position >= 0) & (lag == least_lag[position])
    tables = {}
    for horizon in np.unique(horizons[used]):
        at = np.flatnonzero(used & (horizons == horizon))
        positions, row = np.unique(position[at], return_inverse=True)
        table = np.full((len(positions), 4 + 2 * models), np.nan)
        table[row, :4] = np.column_stack([position[at], lag[at], actual[at], total_actual[at]])
        table[row, 4 + model[at]] = median[at].round() if is_count else median[at]
        table[row, 4 + models + model[at]] = (100 * (total_median[at] - total_actual[at])).round()
        tables[str(horizon)] = packed(table) if is_count else to_digits(table[:, : 4 + models])
    return tables


def _figures(source: Source, target: str, outlooks: list[Outlook], record: PastScores) -> dict[str, Any]:
    tallies = record.tallies[record.tallies.target == target]
    by_horizon = score_summaries(tallies, "kind", "model", "horizon")
    by_origin = score_summaries(tallies, "position", "model", "horizon")
    boards = {kind: _board(tallies[tallies.kind == kind], record) for kind in KINDS if kind in set(tallies.kind)}
    origins = [
        _origin(target, origin, {key[1:]: found for key, found in by_origin.items() if key[0] == position}, record)
        for position, origin in enumerate(record.counted)
        if origin in record.listed and position in set(tallies.position)
    ]
    data = {
        "source": source.source,
        "generated": source.generated,
        "target": target,
        "terms": outlooks[0].terms.for_scripts(),
        "models": [{"model": model, "colour": colour(model)} for model in record.models],
        "regions": [
            (each.region.region, each.region.name, each.region.within, region_page(each.region.region))
            for each in outlooks
        ],
        "origins": origins,
        "score_summaries": [
            {"kind": kind, "model": model, "horizon": horizon, **{k: short(v) for k, v in asdict(found).items()}}
            for (kind, model, horizon), found in by_horizon.items()
        ],
    }
    horizon = min(record.horizon, int(tallies.horizon.max()))
    scored = set(tallies.horizon)
    first = [origin for origin in origins if horizon in origin["horizons"]] or origins
    return {
        "data": data,
        "boards": boards,
        "by_horizon": by_horizon,
        "horizons": [each for each in record.horizons if each <= NEAR_HORIZON],
        "far_horizons": [each for each in record.horizons if each > NEAR_HORIZON and each in scored],
        "horizon": horizon,
        "first_origin": first[-1]["id"],
        "first_kind": record.kind if record.kind in boards else next(iter(boards)),
    }


def _board(tallies: pd.DataFrame, record: PastScores) -> dict[str, Any]:
    """The models of one kind, best first at the near horizons, and the origins that they are judged on."""
    overall = pairwise_wis(tallies[tallies.horizon <= NEAR_HORIZON])
    origins = [record.counted[position] for position in sorted(set(tallies.position))]
    return {
        "models": sorted(in_order(tallies.model), key=lambda model: overall.get(model, np.inf)),
        "pairwise": {horizon: pairwise_wis(horizon_tallies) for horizon, horizon_tallies in tallies.groupby("horizon")},
        "origins": origins,
        "revised": sum(origin.saw_revised_data for origin in origins),
    }


def _origin(target: str, origin: Origin, found: dict[tuple, ScoreSummary], record: PastScores) -> dict[str, Any]:
    horizons = sorted({int(horizon) for _, horizon in found})

    def by_horizon(figure: str) -> dict[int, list[float | None]]:
        return {
            horizon: [short(getattr(found.get((model, horizon)), figure, None)) for model in record.models]
            for horizon in horizons
        }

    return {
        "id": f"{origin.day}-{origin.kind}",
        "day": origin.day,
        "kind": origin.kind,
        "saw_revised_data": origin.saw_revised_data,
        "file": _totals_file(target, origin),
        "horizons": horizons,
        "relative_wis": by_horizon("relative_wis"),
        "miss": by_horizon("miss"),
    }
