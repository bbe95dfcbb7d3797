"""Compares one rule's thresholds with forecasts, using the release that each forecast was made from."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from models.actuals import periods_ending
from models.alerts.chance import ROUNDING, chance_above
from models.contract import LEVELS, MEDIAN
from models.panel import Floats, History
from models.signals.channel import usual_thresholds
from tasks.series.history import on_grid
from warehouse.alerts import StoredRule, read_scope_content
from warehouse.connection import Database
from warehouse.releases import StoredRelease, read_regions, read_targets, stored_releases

_CHANCE_DECIMALS = 4


@dataclass(frozen=True)
class ChanceCalculator:
    database: Database
    rule: StoredRule
    places: pd.DataFrame  # the rule's regions, from `read_places`

    def alert_rows(self, distributions: pa.Table) -> Iterator[pd.DataFrame]:
        """Turns the result of `read_distributions` into rows for record.alerts, one release at a time."""
        releases = {release.release_id: release for release in stored_releases(self.database, str(self.rule.source))}
        ids, starts, counts = np.unique(distributions["release_id"].to_numpy(), return_index=True, return_counts=True)
        for release_id, start, count in zip(ids, starts, counts, strict=True):
            yield self._release_alert_rows(releases[release_id], distributions.slice(start, count))

    def _release_alert_rows(self, release: StoredRelease, distributions: pa.Table) -> pd.DataFrame:
        rule, target = self.rule, str(self.rule.target)
        table = distributions.drop_columns(["release_id", "reported", "quantiles"]).to_pandas(date_as_object=False)
        rows, ends = pd.Index(self.places.series_id).get_indexer(table.series_id), table.target_date.to_numpy("M8[D]")
        is_now, reported = table.horizon.to_numpy() == 0, distributions["reported"].to_numpy().copy()
        target_info = next((each for each in read_targets(self.database, release) if each["target"] == target), {})
        measure, monthly = target_info.get("measure", "count"), target_info.get("period") == "month"

        # A backtest that cut a release at its origin has no nowcast, so the release's reported figure is used.
        lacks_nowcast = is_now & np.isnan(reported)
        history = self._history(release, measure, monthly) if lacks_nowcast.any() or rule.basis == "usual" else None
        if history and lacks_nowcast.any():
            days = (ends[lacks_nowcast] - history.days[0]).astype(np.int64)
            reported[lacks_nowcast] = periods_ending(history, target, rows[lacks_nowcast], days)[0]
        quantiles = reported[:, None].repeat(len(LEVELS), axis=1)
        has_range = pc.is_valid(distributions["quantiles"]).to_numpy()
        quantiles[has_range] = pc.list_flatten(distributions["quantiles"]).to_numpy().reshape(-1, len(LEVELS))

        if history and rule.basis == "usual":
            thresholds = usual_thresholds(history, target, rows, ends).round(9)
        elif rule.basis == "per_100k":
            thresholds = (self._populations(release)[rows] * rule.above / 100_000).round(9)
        else:
            thresholds = np.full(len(table), rule.above)
        # Some publishers' counts are fractional estimates. Horizon 0, each forecast's first row, shows which.
        whole = (measure == "count") & ~(reported[is_now] % 1 > 0)[is_now.cumsum() - 1]
        chance = chance_above(quantiles, thresholds, whole).round(_CHANCE_DECIMALS)
        only_grows = quantiles[:, 0] >= reported  # false for a forecast, which has no reported figure
        chance[only_grows & (reported > thresholds * (1 + ROUNDING))] = 1
        return table.assign(
            median=quantiles[:, MEDIAN],
            is_reported=~has_range,
            threshold=thresholds,
            chance=chance,
            raised=chance >= np.float64(rule.chance),
        )[np.isfinite(quantiles[:, MEDIAN])]

    def _populations(self, release: StoredRelease) -> Floats:
        """The release's populations, else the last known, so that one added later also serves earlier origins."""
        in_release = read_regions(self.database, release).set_index("region").population.reindex(self.places.region)
        known = in_release.to_numpy(float, na_value=np.nan)
        return np.where(known > 0, known, self.places.population.to_numpy(float, na_value=np.nan))

    def _history(self, release: StoredRelease, measure: str, monthly: bool) -> History:
        """The release's history, for the rule's series only."""
        target, regions = str(self.rule.target), len(self.places)
        days = np.arange(np.datetime64(release.first_date), np.datetime64(release.last_date) + 1)
        series = self.places.assign(target=target, row=np.arange(regions))
        return History(
            regions=tuple(self.places.region),
            days=days,
            targets=on_grid(read_scope_content(self.database, self.rule, release), series, regions, days),
            population=np.full(regions, np.nan),
            unsummed={} if measure == "count" else {target: measure},
            monthly=frozenset([target] if monthly else []),
        )
