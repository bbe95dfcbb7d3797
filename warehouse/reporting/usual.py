"""The endemic channel of each series, as far as its region's page draws it."""

import numpy as np
from numpy.typing import NDArray

from warehouse.connection import Database
from warehouse.reporting.series import rows_by_series


def read_usual(database: Database, source: str, weeks: int, months: int) -> dict[int, NDArray[np.float64]]:
    """By series, the channel from so many periods before its last row to as far as the newest round looks.

    A row is the date as days since 1970, lower, median and upper.
    """
    # The lists are cut before they are unnested, since they hold every year.
    query = """
        WITH placed AS (
            SELECT
                *, period = 'month' AS is_monthly,
                if(is_monthly, date_diff('month', first_period, last_date), (last_date - first_period) // 7) AS newest,
                greatest(0, newest - if(is_monthly, $months, $weeks))::INTEGER AS skipped,
                greatest(0, newest + 2 + (
                    SELECT coalesce(arg_max(last_horizon, round_id), 0) FROM record.rounds WHERE source = $source
                )) AS last
            FROM record.usual JOIN (
                SELECT series_id, max(date) AS last_date FROM record.latest_and_sums
                WHERE series_id IN (SELECT series_id FROM record.series WHERE source = $source) GROUP BY series_id
            ) USING (series_id)
        )
        SELECT
            series_id,
            if(is_monthly, last_day(first_period + to_months(later)), first_period + 7 * later)
                - DATE '1970-01-01' AS day,
            lower, median, upper
        FROM (
            SELECT
                series_id, is_monthly, first_period, unnest(range(skipped, last))::INTEGER AS later,
                unnest(lowers[skipped + 1:last]) AS lower, unnest(medians[skipped + 1:last]) AS median,
                unnest(uppers[skipped + 1:last]) AS upper
            FROM placed
        )
        WHERE median IS NOT NULL ORDER BY series_id, day
    """
    return rows_by_series(database.arrow(query, source=source, weeks=weeks, months=months))
