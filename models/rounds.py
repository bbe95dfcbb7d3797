"""One round of forecasts for one target: prepare the panel, fit the members, then calibrate and combine them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from models.combining.calibration import ANCHORS, anchors, past_anchors, stretch
from models.combining.ensemble import learn_weights, mix, reach_of, shares
from models.combining.record import SCALE, SETTLED, PastRound, settled_counts, track_record
from models.combining.spread import no_surer_than_nowcast, usual_spread, with_nowcast_error
from models.combining.surges import open_both_ways
from models.contract import HORIZONS, LEVELS, MEDIAN, Fit, Model, failed, skipped
from models.fitting.systems import EVERYONE, most_people
from models.panel import Floats, Panel
from models.preparation.panel import prepare
from models.registry import ENSEMBLE, load_member
from models.scoring import log_count

__all__ = ["MEMORY_WEEKS", "Conclusion", "PastRound", "conclude", "fit_members", "prepare"]

MEMORY_WEEKS = 32
# The note of the series' usual spread. A model with intervals of its own has one named "<model>.spread".
SPREAD = ".spread"


@dataclass(frozen=True)
class Conclusion:
    fits: dict[str, list[Fit]]  # every ok fit has quantiles, and the ensemble is among the models
    notes: dict[str, Floats]  # name -> [region, k]; to be handed back to later rounds


def fit_members(names: Sequence[str], panel: Panel) -> dict[str, list[Fit]]:
    """Fits each named model. Never raises: a fault becomes a failed fit of the series at fault."""
    return {name: _fit_member(name, panel) for name in names}


def _fit_member(name: str, panel: Panel) -> list[Fit]:
    rows = np.flatnonzero(panel.reporting)
    fits: list[Fit] = []
    if len(rows):
        try:
            model = load_member(name)
            if reason := _without_meaning(model, panel):
                fits = [skipped(reason)] * len(rows)
            elif model.joint:
                fits = _one_per_row(model, panel)
                fits = [fits[row] for row in rows]
            else:
                fits = _isolated(model, panel.take(rows))
        except Exception as error:
            fits = [_crashed(error)] * len(rows)
    results = iter(fits)
    return [skipped(reason) if reason else _checked(next(results)) for reason in panel.silence]


def _without_meaning(model: Model, panel: Panel) -> str | None:
    if panel.period not in model.periods:
        if panel.period == "month":
            return "the model follows an epidemic over days and weeks, which monthly figures do not show"
        return "the model is for monthly figures"
    if model.counts_only and panel.measure != "count":
        return f"the model needs counts of people, and this is a {panel.measure}"
    return None


def _one_per_row(model: Model, panel: Panel) -> list[Fit]:
    fits = model.fit(panel)
    if len(fits) != len(panel):
        raise ValueError(f"the model gave {len(fits)} results for {len(panel)} series")
    return fits


def _isolated(model: Model, panel: Panel) -> list[Fit]:
    """Halves a batch that raises until the series at fault stand alone."""
    try:
        return _one_per_row(model, panel)
    except Exception as error:
        if len(panel) == 1:
            return [_crashed(error)]
    return [fit for half in np.array_split(np.arange(len(panel)), 2) for fit in _isolated(model, panel.take(half))]


def _crashed(error: Exception) -> Fit:
    return failed(f"{type(error).__name__}: {error}")


def _checked(fit: Fit) -> Fit:
    if fit.status != "ok":
        return fit
    if fit.weekly is None or np.shape(fit.weekly) != (HORIZONS,) or not np.isfinite(fit.weekly).all():
        return failed("the model did not give a finite count for each horizon")
    quantiles = fit.quantiles
    if quantiles is not None and (quantiles.shape != (HORIZONS, len(LEVELS)) or not np.isfinite(quantiles).all()):
        return failed("the model did not give finite quantiles for each horizon")
    return fit


def conclude(panel: Panel, fits: Mapping[str, list[Fit]], past: Sequence[PastRound]) -> Conclusion:
    """Gives every ok fit calibrated quantiles and adds the ensemble. `past` is oldest first."""
    if not fits:
        return Conclusion({ENSEMBLE: [skipped("it has no members: list another model too")] * len(panel)}, {})
    names = sorted(fits)
    record, usual = track_record(panel, past), usual_spread(panel)
    centres, spreads = map(np.stack, zip(*(_on_log_scale(fits[name], usual) for name in names), strict=True))
    centres, spreads = _possible(centres, panel.population), with_nowcast_error(spreads, panel)
    spread_notes = [name + SPREAD if any(fit.quantiles is not None for fit in fits[name]) else SPREAD for name in names]
    notes = dict(zip([*names, *spread_notes], [*centres, *map(anchors, spreads)], strict=True))
    notes[SETTLED] = settled_counts(panel, np.arange(len(panel)), np.zeros(len(panel), np.int64))[:, None]
    past_centres = np.stack([record.medians(name) for name in names])
    past_spreads = np.stack([past_anchors(record, name) for name in spread_notes])

    concluded = {}
    for index, name in enumerate(names):
        spread = no_surer_than_nowcast(
            spreads[index] * stretch(record, past_centres[index], past_spreads[index]), panel
        )
        concluded[name] = _with_quantiles(fits[name], centres[index], spread, panel.population)

    weights = learn_weights(record, names, past_centres)
    share = shares(weights, centres[:, :, 0])
    mixed = [
        skipped(silence) if silence else _ensemble_fit({name: fits[name][row] for name in names}, share[:, row])
        for row, silence in enumerate(panel.silence)
    ]
    centre, spread = mix(weights, centres, spreads, reach_of(centres, spreads[..., ANCHORS]))
    # Calibrated on how today's weights would have done: the errors of earlier weights are no longer its own.
    factors = stretch(record, *mix(weights, past_centres, past_spreads, reach_of(past_centres, past_spreads)))
    spread = no_surer_than_nowcast(spread * factors, panel)
    centre = _possible(centre, panel.population)
    concluded[ENSEMBLE] = _with_quantiles(mixed, centre, open_both_ways(panel, centre, spread), panel.population)
    if panel.scale is not None:
        notes[SCALE] = panel.scale[:, None]
        concluded = {name: _unscaled(own, panel.scale, name == ENSEMBLE) for name, own in concluded.items()}
    return Conclusion({name: concluded[name] for name in (*fits, ENSEMBLE)}, notes)


def _unscaled(fits: list[Fit], scale: Floats, keep_parameters: bool) -> list[Fit]:
    """Back in the unit of the rate or level. What was fitted to the scaled counts means nothing in it."""
    return [
        fit
        if fit.quantiles is None
        else Fit(
            "ok", parameters=fit.parameters if keep_parameters else {}, doubling_days=fit.doubling_days, r2=fit.r2
        ).with_quantiles(fit.quantiles / factor)
        for fit, factor in zip(fits, scale, strict=True)
    ]


def _on_log_scale(fits: list[Fit], usual: Floats) -> tuple[Floats, Floats]:
    """Medians, and offsets from them, in log(1 + count). The medians are NaN where a fit is not ok."""
    centre, spread = np.full(usual.shape[:2], np.nan), usual.copy()
    if rows := [row for row, fit in enumerate(fits) if fit.status == "ok" and fit.weekly is not None]:
        centre[rows] = log_count(np.array([fits[row].weekly for row in rows]))
    if rows := [row for row, fit in enumerate(fits) if fit.status == "ok" and fit.quantiles is not None]:
        quantiles = log_count(np.array([fits[row].quantiles for row in rows]))
        centre[rows] = quantiles[..., MEDIAN]
        spread[rows] = quantiles - quantiles[..., [MEDIAN]]
    return centre, spread


def _possible(centre: Floats, population: Floats) -> Floats:
    """Scales down medians that add up to more than the population."""
    ceiling = most_people(population)[:, None]
    counts = np.expm1(np.minimum(centre, np.log1p(ceiling)))
    return np.log1p(counts * ceiling / np.maximum(counts.sum(axis=-1, keepdims=True), ceiling))


def _with_quantiles(fits: list[Fit], centre: Floats, spread: Floats, population: Floats) -> list[Fit]:
    counts = np.expm1(np.sort(centre[..., None] + spread).clip(0, np.log(EVERYONE) + 1))
    # Rounding undoes the trip through the logarithm; under half a case is none, or no interval could hold a zero.
    counts = np.minimum(np.where(counts < 0.5, 0, counts.round(6)), most_people(population)[:, None, None])
    return [
        fit.with_quantiles(quantiles) if fit.status == "ok" else fit
        for fit, quantiles in zip(fits, counts, strict=True)
    ]


def _ensemble_fit(members: Mapping[str, Fit], share: Floats) -> Fit:
    weights = {name: float(weight) for name, weight in zip(members, share, strict=True) if weight > 0}
    if weights:
        return Fit("ok", parameters=weights)
    for name, fit in members.items():
        if fit.status == "failed":
            return failed(f"no member made a forecast; {name}: {fit.reason}")
    reasons = [fit.reason or "" for fit in members.values()]
    return skipped(reasons[0] if len(set(reasons)) == 1 else f"no member made a forecast: {reasons[0]}")
