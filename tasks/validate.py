"""Checks a release against its source's suite, before anything is stored."""

from datetime import date

import numpy as np
import pandas as pd

from expectations.evidence import Candidate
from expectations.findings import Finding
from expectations.suites import check_content, check_structure
from models.panel import Reported
from models.preparation.silence import silent_days
from tasks.release import UNFORECAST_TARGETS, Release


def validate(
    release: Release, *, source: str, as_of: date, previous: pd.DataFrame | None, force: bool
) -> list[Finding]:
    """Bad data is reported, not raised: a release with any error must not be stored."""
    findings = check_structure(release.observations, source)
    if any(finding.severity == "error" for finding in findings):
        return findings
    silence = _silence(release.observations)
    candidate = Candidate(release.observations, release.regions, as_of, previous, silence, UNFORECAST_TARGETS)
    return findings + check_content(candidate, source, force)


def _silence(observations: pd.DataFrame) -> pd.Series:
    """Days of silence by region and target, by the rule that makes models skip a series."""
    day = (observations["date"] - observations["date"].min()).dt.days.to_numpy()
    new, total = (observations[name].to_numpy("float64") for name in ("new_count", "total_count"))
    width = day[np.isfinite(new) | np.isfinite(total)].max() + 1
    silence = {}
    for (region, target), at in observations.groupby(["region", "target"]).indices.items():
        at = at[day[at] < width]
        reported = Reported(np.full((1, width), np.nan), np.full((1, width), np.nan), np.zeros((1, width), dtype=bool))
        reported.new[0, day[at]], reported.total[0, day[at]], reported.has_row[0, day[at]] = new[at], total[at], True
        silence[region, target] = 0 if target in UNFORECAST_TARGETS else silent_days(reported)[0]
    return pd.Series(silence).rename_axis(["region", "target"])
