"""A source's covariates, by the week or month as pages draw them, and what each gained in the latest round."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from warehouse.connection import Database
from warehouse.releases import OF_SOURCE
from warehouse.reporting.sources import Source


@dataclass(frozen=True)
class CovariateGain:
    """A row of the `covariate_gains` view."""

    target: str
    covariate: str
    verdict: str  # helped, no_gain or too_short
    lag: int | None
    period: str
    gain: float | None
    periods_tested: int
    is_target: bool = False  # whether the covariate is another of the source's targets


@dataclass(frozen=True)
class Covariate:
    """One region's values. A week or month without any has no entry."""

    name: str
    region: str
    period: str  # week or month
    is_mean: bool  # of rows that come more often, or at no steady pace
    days: NDArray[np.datetime64]  # the last of each period, oldest first
    values: NDArray[np.float64]


def read_gains(database: Database, source: str) -> dict[str, list[CovariateGain]]:
    """By target: those that helped, the most first, then those that did not, then those too short to tell."""
    first = database.value(f"SELECT min(origin) FROM record.latest_fits WHERE {OF_SOURCE}", source=source)
    query = f"""
        SELECT {", ".join(field.name for field in fields(CovariateGain))} FROM record.gains_since($first)
        WHERE source = $source AND is_latest
        ORDER BY verdict <> 'helped', verdict = 'too_short', if(verdict = 'helped', gain, 0) DESC, covariate
    """
    found: dict[str, list[CovariateGain]] = {}
    for row in database.rows(query, source=source, first=first):
        found.setdefault(row["target"], []).append(CovariateGain(**row))
    return found


def read_covariates(database: Database, source: Source) -> dict[str, list[Covariate]]:
    """By region. Days are taken in weeks that end as the counts' do, or in months if the counts are monthly."""
    query = """
        WITH placed AS (
            SELECT *, if($monthly OR period = 'month', 'month', 'week') AS drawn_by FROM main.covariates
            WHERE source = $source AND isfinite(value)
        )
        SELECT
            covariate, region, drawn_by, period IS DISTINCT FROM drawn_by AS is_mean,
            list(day ORDER BY day) AS days, list(value ORDER BY day) AS "values"
        FROM (
            SELECT
                covariate, region, drawn_by, period, avg(value) AS value,
                CASE
                    WHEN drawn_by = 'month' THEN last_day(date)
                    WHEN period = 'week' THEN date
                    ELSE date + ((($last_date::DATE - date) % 7 + 7) % 7)::INTEGER
                END AS day
            FROM placed GROUP BY ALL
        )
        GROUP BY ALL ORDER BY covariate
    """
    table = database.arrow(query, source=source.source, monthly=source.monthly, last_date=source.last_date)
    found: dict[str, list[Covariate]] = {}
    for name, region, period, is_mean, days, values in zip(*table.columns, strict=True):
        arrays = days.values.to_numpy(zero_copy_only=False), values.values.to_numpy()
        covariate = Covariate(name.as_py(), region.as_py(), period.as_py(), is_mean.as_py(), *arrays)
        found.setdefault(covariate.region, []).append(covariate)
    return found
