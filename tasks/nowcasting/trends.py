"""Keeps a source's growth and Rt in step with its releases, its forecasts, the code and the generation times."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import pyarrow as pa

from models.contract import LEVELS
from models.panel import Panel
from models.trends.estimate import estimate_trends, has_rt
from models.trends.next_week import with_quick_forecasts
from models.trends.renewal import GenerationTime
from tasks.config.source_table import SourceSettings
from tasks.errors import SettingsError, suggest
from tasks.ingest.ownership import stored_publisher
from tasks.plugins.loaded import NO_PLUGINS, Plugins
from tasks.reference.diseases import CitedGenerationTime, generation_time_of, known_diseases
from tasks.running.progress import say
from tasks.running.version import code_version
from tasks.series.history import series_ids_of
from warehouse.connection import Database
from warehouse.releases import StoredRelease, read_series, read_targets, stored_releases
from warehouse.trends import TrendInputs, read_next_periods, read_trend_inputs, replace_trends


def update_trends(database: Database, source: SourceSettings, panels: Mapping[str, Panel], plugins: Plugins) -> None:
    """`panels` are the newest release's nowcast counts, by target."""
    series, inputs = read_series(database, source.name), _inputs(database, source, sorted(panels), plugins)
    _warn_of_unknown_targets(source, list(panels))
    forecasts = read_next_periods(database, stored_releases(database, source.name)[-1].release_id)
    tables = [trend_table(panels[each.target], each, series, forecasts) for each in inputs]
    replace_trends(database, source.name, inputs, tables)


def trends_are_current(database: Database, source: SourceSettings, plugins: Plugins = NO_PLUGINS) -> bool:
    stored = read_trend_inputs(database, source.name)
    return bool(stored) and stored == _inputs(database, source, [each.target for each in stored], plugins)


def generation_time_for(
    source: SourceSettings, target: str, database: Database | None = None, plugins: Plugins = NO_PLUGINS
) -> CitedGenerationTime | None:
    """The configured generation time, else that of the configured disease, else that of the publisher's disease."""
    given = source.generation_time
    if configured := given.get(target) if isinstance(given, Mapping) else given:
        return configured
    publisher = stored_publisher(database, source.name, plugins)
    for named in (source.disease, publisher.disease if publisher else None):
        if disease := named.get(target) if isinstance(named, Mapping) else named:
            if found := generation_time_of(disease):
                return found
            raise SettingsError(
                f"{source.name} names the unknown disease {disease!r}. {suggest(disease, known_diseases())}"
            )
    return None


def _inputs(database: Database, source: SourceSettings, targets: list[str], plugins: Plugins) -> list[TrendInputs]:
    releases = stored_releases(database, source.name)
    without_rt = _targets_without_rt(database, releases[-1])
    last_stored = max(release.release_id for release in releases)  # a backfilled release also changes the delays
    inputs = []
    for target in targets:
        time = None if target in without_rt else generation_time_for(source, target, database, plugins)
        generation = (time.mean, time.sd, time.basis) if time else (None, None, None)
        inputs.append(TrendInputs(target, last_stored, code_version(), *generation))
    return inputs


def _targets_without_rt(database: Database, release: StoredRelease) -> set[str]:
    targets = read_targets(database, release)
    return {each["target"] for each in targets if not has_rt(each["measure"], each["period"])}


def trend_table(panel: Panel, inputs: TrendInputs, series: pd.DataFrame, forecasts: pa.Table) -> pa.Table:
    """`series` are the source's, and `forecasts` those of `read_next_periods`."""
    series_ids = series_ids_of(series, panel)
    quantiles = forecasts["quantiles"].combine_chunks().flatten().to_numpy().reshape(-1, len(LEVELS))
    issued = pd.DataFrame(quantiles, forecasts["series_id"].to_numpy()).reindex(series_ids).to_numpy(np.float64)
    forecast = with_quick_forecasts(panel, issued)
    mean, sd = inputs.generation_mean, inputs.generation_sd
    columns = estimate_trends(panel, GenerationTime(mean, sd) if mean and sd else None, forecast).columns()
    return pa.table({"series_id": series_ids[columns.pop("row")], **columns})


def _warn_of_unknown_targets(source: SourceSettings, targets: list[str]) -> None:
    for key, given in (("disease", source.disease), ("generation_time", source.generation_time)):
        for name in given if isinstance(given, Mapping) else ():
            if name not in targets:
                say(f"{source.name}: {key} names {name!r}, which is not a target. {suggest(name, targets)}")
