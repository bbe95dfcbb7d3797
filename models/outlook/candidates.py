"""The earlier seasons that a series may follow: its own and those of similar regions, come sooner or later."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from models.outlook.paths import evenly_spread
from models.outlook.years import Years, smoothed
from models.panel import Floats, Panel
from models.periods import PER_YEAR

CANDIDATES, CANDIDATES_REPLAYED = 256, 96
OWN_SHARE, SIMILAR_REGIONS = 0.33, 20
SMOOTHING_YEARS = 0.018
SHIFT_YEARS = 0.07  # the standard deviation of a season's move in time, where many are known
FEW_YEARS = 2.0  # by which, over the years known, that variance is larger
# Two seasons cannot show what a season with a second wave is like, so some candidates are given one.
SECOND_WAVE_YEARS = 0.6  # over the years known: their share
SECOND_WAVE_LAG = (0.025, 0.135)  # years
SECOND_WAVE_SIZE = 1.16  # the two waves together, against one


def candidates(
    years: Years, panel: Panel, is_seasonal: np.ndarray, noise: Floats, steps: np.ndarray
) -> Callable[[list[int]], np.ndarray]:
    """Gives any of the seasonal rows their [row, step, candidate] logarithms, less the trend. Step 0 is the origin."""
    per_year, width = PER_YEAR[panel.period], years.detrended.shape[1]
    library = smoothed(years.detrended, max(SMOOTHING_YEARS * per_year, 0.3))
    library = np.where(np.isfinite(library), library, years.usual(panel.period)).astype(np.float32)
    of_year, of_shift, of_region, of_wave, of_lag, of_share = evenly_spread(
        6, CANDIDATES_REPLAYED if panel.replayed else CANDIDATES, seed=4
    )
    weights = years.known[is_seasonal].mean(axis=0) ** 2
    others = max(weights.sum() - 1, 0.5)  # the years that show how one differs from the next
    years_back = np.searchsorted(weights.cumsum() / weights.sum(), of_year) + 1
    shift = SHIFT_YEARS * np.sqrt(1 + FEW_YEARS / others) * ndtri(of_shift)
    places = width - 1 + steps[:, None] + per_year * (shift - years_back)
    has_two = of_wave < SECOND_WAVE_YEARS / (2 + others)
    lag = per_year * np.interp(of_lag[has_two], (0, 1), SECOND_WAVE_LAG)
    columns, later_columns = (_within(each, width, per_year) for each in (places, places[:, has_two] - lag))
    share = (0.2 + 0.6 * of_share[has_two]).astype(np.float32)
    similar = min(SIMILAR_REGIONS, int(is_seasonal.sum()))
    rank = ((of_region - OWN_SHARE).clip(0) / (1 - OWN_SHARE) * similar).astype(np.int64)
    swing = (years.profile.std(axis=1) + 0.1).astype(np.float32)

    def curves_of(rows: list[int]) -> np.ndarray:
        donors = _most_similar(years.profile, noise, is_seasonal, rows)[:, None, rank]
        curves = library.take(donors * width + columns)
        later = library.take(donors[..., has_two] * width + later_columns)
        both = share * np.exp(curves[..., has_two]) + (1 - share) * np.exp(later)
        curves[..., has_two] = np.log(SECOND_WAVE_SIZE * both)
        return np.asarray(curves * (swing[rows, None, None] / swing[donors]))

    return curves_of


def _within(places: Floats, width: int, per_year: float) -> np.ndarray:
    """Columns; one outside the history is taken from the nearest year inside."""
    years_after, years_before = np.ceil((places - width + 1) / per_year), np.ceil(-places / per_year)
    places = places + per_year * (years_before.clip(0) - years_after.clip(0))
    return np.asarray(places.round().clip(0, width - 1), np.int64)


def _most_similar(profiles: Floats, noise: Floats, is_seasonal: np.ndarray, rows: list[int]) -> np.ndarray:
    """[row, rank] itself, and then the regions whose usual year is nearest, smooth ones before noisy ones."""
    distance = ((profiles**2).sum(axis=1) - 2 * profiles[rows] @ profiles.T) / profiles.shape[1] + noise.T
    distance[:, ~is_seasonal] = np.inf
    distance[np.arange(len(rows)), rows] = -np.inf
    return np.asarray(distance.round(9).argsort(axis=1))
