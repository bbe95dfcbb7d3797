"""Gathers the rows of one hub file, and says what had to be left out."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date

import pandas as pd

from models.contract import MEDIAN
from models.registry import ENSEMBLE
from tasks.output.hubs import rules
from tasks.output.hubs.choice import Chosen
from tasks.output.hubs.locations import known_population
from tasks.output.hubs.peaks import LEAST_CHANCE_INSIDE, peak_rows, season_key
from tasks.output.hubs.weekly import change_rows, quantile_rows, sample_rows
from warehouse import hub_forecasts
from warehouse.connection import Database

# The hubs refuse a count that reaches the population, and their figure for it is not quite ours.
_MOST_OF_A_POPULATION = 0.9


@dataclass(frozen=True)
class HubFile:
    hub: rules.Hub
    chosen: Chosen
    model: str
    reference: date
    is_newest: bool
    peak_weeks: tuple[date, date] | None  # as the user gave them

    @property
    def origin(self) -> date:
        return self.reference - rules.WEEK

    @property
    def issue(self) -> hub_forecasts.Issue:
        chosen = self.chosen
        return hub_forecasts.Issue(chosen.source, chosen.target.name, list(chosen.locations), self.model, self.origin)


def gather(database: Database, file: HubFile, notes: list[str]) -> pd.DataFrame:
    forecasts = _located(hub_forecasts.forecasts(database, file.issue), file)
    if absent := set(file.chosen.locations) - set(forecasts.region):
        notes.append(f"Left out, with no forecast for these weeks: {listed(absent)}. The view `fits` says why.")
    nowcasts = _located(hub_forecasts.nowcasts(database, file.issue), file).assign(horizon=rules.NOWCAST_HORIZON)
    # A late series has no count of the week before the reference date, but a forecast.
    weeks = pd.concat([forecasts, nowcasts]).drop_duplicates(["location", "horizon"])
    parts = [quantile_rows(weeks.sort_values(["location", "horizon"]), file.hub.target)]
    if file.model == ENSEMBLE and file.is_newest:
        parts += _samples(database, file, forecasts, notes)
    if file.hub.has_peak_and_change:
        parts += _changes(database, file, weeks, notes)
    if file.hub.has_peak_and_change and file.model == ENSEMBLE:
        parts += _peaks(database, file, forecasts, notes)
    return _below_populations(pd.concat(parts, ignore_index=True), notes)


def listed(names: Iterable[str], most: int = 6) -> str:
    ordered = sorted(names)
    return ", ".join(ordered[:most]) + (f" and {len(ordered) - most:,} more" if len(ordered) > most else "")


def _located(rows: pd.DataFrame, file: HubFile) -> pd.DataFrame:
    return rows.assign(location=[file.chosen.locations[region] for region in rows.region])


def _lacking(forecasts: pd.DataFrame, locations: Collection[str]) -> set[str]:
    return set(forecasts.region[~forecasts.location.isin(locations)])


def _samples(database: Database, file: HubFile, forecasts: pd.DataFrame, notes: list[str]) -> list[pd.DataFrame]:
    paths = _located(hub_forecasts.paths(database, file.issue), file)
    if paths.empty:
        notes.append("There are no samples, since `forecast_paths` has none from this origin. A refresh makes them.")
        return []
    rows = sample_rows(paths, file.hub)
    if lacking := _lacking(forecasts, set(rows.location)):
        notes.append(
            f"No samples for {listed(lacking)}: the hub wants the same weeks in each, and these paths lack some."
        )
    return [rows]


def _changes(database: Database, file: HubFile, weeks: pd.DataFrame, notes: list[str]) -> list[pd.DataFrame]:
    reported = _located(hub_forecasts.counts_at_origin(database, file.issue), file)
    before = dict(zip(reported.location, reported.value, strict=True))
    # The hub measures from the week's final count, which a nowcast is nearer to than the first report.
    before |= {row.location: row.quantiles[MEDIAN] for row in weeks[weeks.horizon < 0].itertuples()}
    ahead = weeks[(weeks.horizon >= 0) & weeks.location.isin(before)].sort_values(["location", "horizon"])
    if lacking := _lacking(weeks, before):
        notes.append(f"No change of rate for {listed(lacking)}, without a count of the week to {file.origin}.")
    people = {location: file.chosen.populations.get(location) or known_population(location) for location in before}
    return [] if ahead.empty else [change_rows(ahead, before, people)]


def _peaks(database: Database, file: HubFile, forecasts: pd.DataFrame, notes: list[str]) -> list[pd.DataFrame]:
    season = rules.season_of(file.reference)
    is_given = file.peak_weeks is not None and rules.season_of(file.peak_weeks[0]) == season
    if not is_given and season < rules.LISTED_SEASON:
        notes.append(
            "The peak is left out, since FluSight no longer lists that season's weeks. --peak-weeks gives them."
        )
        return []
    first, last = file.peak_weeks if file.peak_weeks and is_given else rules.usual_peak_weeks(season)
    if file.peak_weeks and not is_given:
        notes.append(f"--peak-weeks are of another season than {file.reference}, and were not used.")
    seasons = _located(hub_forecasts.peaks(database, file.issue), file)
    parts = peak_rows(seasons, first, last)
    remedy = f"Set `{season_key(first, last)}` in [sources.{file.chosen.source}], and refresh."
    if unforecast := _lacking(forecasts, set(seasons.location)):
        notes.append(f"No peak for {listed(unforecast)}, without a forecast of the season. {remedy}")
    if elsewhere := _lacking(seasons, set(parts[0].location) if parts else ()):
        notes.append(
            f"No peak for {listed(elsewhere)}. FluSight's is that of the weeks from {first} to {last}, and the season "
            f"forecast lacks some of them, or has over {1 - LEAST_CHANCE_INSIDE:.0%} of its chance in others. {remedy}"
        )
    if parts and not is_given and season > rules.LISTED_SEASON:
        notes.append(
            f"FluSight's peak weeks were taken to be {first} to {last}. It sets them each year: if its "
            "hub-config/tasks.json lists others, give the first and the last with --peak-weeks."
        )
    return parts


def _below_populations(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    most = (rows.location.map(known_population) * _MOST_OF_A_POPULATION).round()
    if too_high := set(rows.location[rows.value > most]):
        notes.append(
            f"Warning: values of {listed(too_high)} were cut to stay below the population. Are they admissions?"
        )
    return rows.assign(value=rows.value.clip(upper=most))
