"""Generated weekly releases of six districts, and what may go wrong with one of them."""

from datetime import timedelta

import numpy as np
import pandas as pd

from tests.alerting import week

DISTRICTS = ("Ash", "Birch", "Cedar", "Elm", "Fir", "Oak")
FIRST_WEEKS, RELEASES = 30, 12
MISHAPS = ("typo", "partial week", "merger", "doubled file", "skipped week")


def weekly_releases(seed, shares=(0.8, 0.95), count=RELEASES):
    """[district, week] counts of each release. `shares` of a week are there at first, and a week later."""
    rng, weeks = np.random.default_rng(seed), np.arange(FIRST_WEEKS + count - 1)
    level = rng.uniform(100, 400, (len(DISTRICTS), 1)) * np.exp(0.3 * np.sin(weeks / 8 + rng.uniform(0, 6)))
    arrived = rng.multinomial(rng.poisson(level), np.diff([0, *shares, 1])).cumsum(axis=2)
    ages = [np.arange(length)[::-1].clip(max=len(shares)) for length in range(FIRST_WEEKS, len(weeks) + 1)]
    return [arrived[:, np.arange(len(age)), age] for age in ages]


def with_mishap(releases, mishap, at, seed=0):
    """The releases with a mishap in the one numbered `at`, and those that a home without it would have had.

    A merger lasts, so that home has had the larger district all along. A release that never came is None.
    """
    rng, spoilt, clean = np.random.default_rng(seed), [each.copy() for each in releases], releases
    district = rng.integers(len(DISTRICTS))
    if mishap == "typo":
        spoilt[at][district, -rng.integers(1, 6)] = rng.choice([88888, 9999, 1111, 1])
    elif mishap == "partial week":
        spoilt[at][:, -1] //= 2
    elif mishap == "doubled file":
        spoilt[at] *= 2
    elif mishap == "skipped week":
        spoilt[at] = None
    else:
        clean = [each.copy() for each in releases]
        for each in (*clean, *spoilt[at:]):
            each[district] = (1.2 * each[district]).round()
    return spoilt, clean


def table_of(release):
    cells = [(week(at), DISTRICTS[row], count) for (row, at), count in np.ndenumerate(release)]
    return pd.DataFrame(cells, columns=["date", "region", "new_cases"])


def day_of(release):
    return week(release.shape[1] - 1) + timedelta(days=2)
