"""A series' seasons on its region's page, in the format of pages/season.js."""

from typing import Any

import numpy as np

from reports.figures.compact_json import figures
from reports.figures.season import SeasonOutlook, season_name

SCORED_SEASONS, SCORED_ORIGINS = 3, 4  # of which earlier forecasts are listed, and how many of each


def season_data(outlook: SeasonOutlook) -> dict[str, Any]:
    def short(values: Any) -> list[Any]:
        return figures(np.array(values, dtype=float), outlook.terms.is_count)

    seasons = [*outlook.shown_earlier, outlook.season]
    forecast, dates = outlook.forecast, outlook.likeliest_dates
    is_ahead = outlook.stage in ("coming", "open")
    return {
        "seasons": [
            (season_name(each.first_date, each.last_date), each.first_date, each.last_date, each.is_complete)
            for each in seasons
        ],
        "thresholds": short(outlook.intensity.thresholds) if outlook.intensity else [],
        "peak": [dates.first, dates.last, *short(forecast.peak)] if forecast and dates and is_ahead else None,
        "total": short(forecast.total) if forecast and outlook.terms.is_count else None,
    }
