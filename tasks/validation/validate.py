"""Checks a release against its source's suite, before anything is stored."""

from datetime import date

import numpy as np
import pandas as pd

from expectations.evidence import Candidate
from expectations.findings import Finding
from expectations.suites import check_content, check_structure
from models.panel import History, Reported
from models.preparation.reporting import days_silent
from tasks.release import UNFORECAST_TARGETS, Release

_CELLS_AT_ONCE = 1_000_000


def validate(
    release: Release,
    *,
    source: str,
    as_of: date,
    previous: pd.DataFrame | None,
    force: bool,
    is_own: bool = False,
    repeats: date | None = None,
) -> list[Finding]:
    """Bad data is reported, not raised: a release with any error must not be stored."""
    release = release.without_covariates()
    findings = check_structure(release.observations, source)
    if any(finding.severity == "error" for finding in findings):
        return findings
    candidate = Candidate(
        observations=release.observations,
        regions=release.regions,
        as_of=as_of,
        previous=previous,
        silent_days=_silence(release, as_of),
        optional_targets=UNFORECAST_TARGETS,
        unsummed=release.unsummed,
        monthly=release.monthly,
        labelled=[name for name, target in release.targets.items() if target.labelled],
        settling_days=release.settling_days,
        repeats=repeats,
        cut_ends=release.cut_ends,
    )
    return findings + check_content(candidate, source, force, is_own=is_own)


def _silence(release: Release, as_of: date) -> pd.Series:
    """Days of silence by region and target, by the rule that makes models skip a series."""
    observations = release.observations
    dates = observations["date"].to_numpy("datetime64[D]")
    new, total = (observations[name].to_numpy("float64") for name in ("new_count", "total_count"))
    counted = dates[np.isfinite(new) | np.isfinite(total)]
    days = np.arange(dates.min(), counted[counted <= np.datetime64(as_of)].max(initial=counted.min()) + 1)
    day = (dates - days[0]).astype(np.int64)
    unsummed, monthly = {name: release.targets[name].measure for name in release.unsummed}, frozenset(release.monthly)
    silence: dict[tuple[str, str], int] = {}
    for target, of_target in observations.groupby("target").indices.items():
        row, regions = pd.factorize(observations["region"].take(of_target))
        # Months are judged together, and the rest a few at a time, so that no large grid is held.
        at_once = len(regions) if target in monthly else _CELLS_AT_ONCE // len(days) + 1
        for first in range(0, len(regions), at_once):
            names = tuple(regions[first : first + at_once])
            chosen = (row >= first) & (row < first + at_once) & (day[of_target] < len(days))
            at = of_target[chosen]
            reported = Reported.from_cells((len(names), len(days)), (row[chosen] - first, day[at]), new[at], total[at])
            population = np.full(len(names), np.nan)
            history = History(names, days, {str(target): reported}, population, unsummed=unsummed, monthly=monthly)
            silent = days_silent(history, str(target)) * (target not in UNFORECAST_TARGETS)
            silent[silent <= release.settling_days] = 0  # their reports are still to come
            silence |= {(region, str(target)): count for region, count in zip(names, silent, strict=True)}
    return pd.Series(silence).rename_axis(["region", "target"])
