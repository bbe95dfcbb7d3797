"""Concludes a round for all of a source's targets: the first periods, then those further ahead, and the season."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from models.combining.track_record import PastRound
from models.contract import HORIZONS, LEVELS, Fit
from models.outlook.further import (
    FarRecord,
    ensemble_quantiles,
    far_calibration_data,
    member_quantiles,
    stacked_quantiles,
)
from models.outlook.futures import futures
from models.outlook.season import SeasonForecast, coming_seasons, season_forecasts
from models.outlook.sums import Sums
from models.panel import Floats, History, Panel
from models.registry import EARLIER_YEARS, ENSEMBLE
from models.rounds import as_issued, conclude
from models.seasons.calendar import find_seasons

Fits = Mapping[str, list[Fit]]  # by model


@dataclass
class Outlook:
    """One target's. Every ok fit has quantiles, as far as its model reaches."""

    fits: dict[str, list[Fit]]
    calibration_data: dict[str, Floats]  # name -> [region, k]; to be handed back to later rounds
    seasons: dict[int, SeasonForecast]  # by row


def conclude_round(
    history: History,
    panels: Mapping[str, Panel],
    fits: Mapping[str, Fits],
    past: Mapping[str, Sequence[PastRound]],
    season: Sequence[str] | None = None,
    is_issued: bool = True,
) -> dict[str, Outlook]:
    """All by target. A round that is not issued only leaves a record, and so needs no seasons and no sums."""
    outlooks = {target: _first_periods(panel, fits[target], past[target]) for target, panel in panels.items()}
    forecast = {(target, row) for target, own in outlooks.items() for row in _ok_rows(own.fits[ENSEMBLE])}
    sums = Sums.among(history, panels, forecast if is_issued else ())
    _reconcile(outlooks, sums, 0)
    for target, panel in panels.items():
        _look_further(outlooks[target], panel, fits[target], past[target], season, is_issued)
    if any(panel.horizons > HORIZONS for panel in panels.values()):
        _reconcile(outlooks, sums, HORIZONS)
    return outlooks


def _first_periods(panel: Panel, fits: Fits, past: Sequence[PastRound]) -> Outlook:
    conclusion = conclude(panel, {name: own for name, own in fits.items() if name != EARLIER_YEARS}, past)
    return Outlook(conclusion.fits, conclusion.calibration_data, {})


def _look_further(
    outlook: Outlook, panel: Panel, fits: Fits, past: Sequence[PastRound], season: Sequence[str] | None, is_issued: bool
) -> None:
    """Adds the season's forecast and the far horizons, both from the futures that follow the ensemble's forecast."""
    made, goes_further = _ok_rows(outlook.fits[ENSEMBLE]), panel.horizons > HORIZONS
    far = {name: member_quantiles(own, panel) for name, own in fits.items() if goes_further and name != EARLIER_YEARS}
    if made and (goes_further or is_issued):
        dates = find_seasons(panel, season)
        coming = coming_seasons(panel, {row: each for row in made if is_issued and (each := dates[row])})
        if rows := made if goes_further else list(coming):
            horizons = max([panel.horizons, *(each.periods_left for each in coming.values())])
            first = stacked_quantiles(outlook.fits[ENSEMBLE]) * _scale(panel)
            far[ENSEMBLE] = np.full((len(panel), panel.horizons, len(LEVELS)), np.nan)
            for batch, values in futures(panel, first, rows, [each is not None for each in dates], horizons):
                outlook.seasons |= season_forecasts(panel, coming, batch, values)
                if goes_further:
                    far[ENSEMBLE][batch] = ensemble_quantiles(values[:, : panel.horizons])
    if goes_further:
        record = FarRecord.of(panel, past)
        for name, own in far.items():
            if own.shape[1] > HORIZONS:
                first = stacked_quantiles(outlook.fits[name])
                further = _in_own_unit(record.calibrated(name, own, first * _scale(panel)), panel)
                outlook.fits[name] = _with_quantiles(outlook.fits[name], np.hstack([first, further]))
                outlook.calibration_data |= far_calibration_data(name, own)
    if EARLIER_YEARS in fits:  # a yardstick, so issued as it is
        own = _in_own_unit(stacked_quantiles(fits[EARLIER_YEARS]), panel)
        outlook.fits[EARLIER_YEARS] = _with_quantiles(fits[EARLIER_YEARS], own)


def _reconcile(outlooks: Mapping[str, Outlook], sums: Sums, first_horizon: int) -> None:
    before = {target: stacked_quantiles(outlooks[target].fits[ENSEMBLE]) for target in sums.targets}
    for target, quantiles in sums.reconciled(before, first_horizon).items():
        panel, fits = sums.panels[target], outlooks[target].fits
        fits[ENSEMBLE] = _with_quantiles(fits[ENSEMBLE], _in_own_unit(quantiles * _scale(panel), panel))


def _ok_rows(fits: list[Fit]) -> list[int]:
    return [row for row, fit in enumerate(fits) if fit.status == "ok"]


def _scale(panel: Panel) -> Floats:
    return np.ones((len(panel), 1, 1)) if panel.scale is None else panel.scale[:, None, None]


def _in_own_unit(counts: Floats, panel: Panel) -> Floats:
    return np.minimum(as_issued(counts, panel.population) / _scale(panel), panel.ceiling)


def _with_quantiles(fits: list[Fit], quantiles: Floats) -> list[Fit]:
    return [fit.with_quantiles(own) if fit.status == "ok" else fit for fit, own in zip(fits, quantiles, strict=True)]
