import numpy as np
import pytest

from models.contract import MEDIAN
from tests.models.outlook.generated import FIRST_DAY, YEAR, outlooks, weekly_history, winters


def forecast(counts, season=None):
    return outlooks(weekly_history(cases=counts), season=season)["cases"].seasons


@pytest.mark.parametrize("peak_week", [5, 31], ids=["north", "south"])
def test_the_coming_peak_is_within_its_range(peak_week):
    counts, origin = winters(400, peak_week=peak_week), round(6 * YEAR) + peak_week - 10
    seasons = forecast(counts[:, : origin + 1])
    assert len(seasons) == 3
    for row, own in seasons.items():
        actual = counts[row, origin + 1 - own.season.periods_seen : origin + 1 + own.season.periods_left]
        assert own.peak[1] < actual.max() < own.peak[-2] and own.total[1] < actual.sum() < own.total[-2]
        assert len(own.chances) == len(actual) and own.chances.sum() == pytest.approx(1)
        assert own.chances[actual.argmax() - 4 : actual.argmax() + 5].sum() > 0.5


def test_after_the_peak_it_is_what_was_seen():
    counts = winters(round(6 * YEAR) + 18)
    for row, own in forecast(counts, ("10-01", "05-31")).items():
        seen = counts[row, -own.season.periods_seen :]
        assert own.peak[0] == own.peak[MEDIAN] == seen.max() and own.total[0] >= seen.sum()
        assert own.chances[seen.argmax()] > 0.95


def test_estimated_counts_keep_their_fractions():
    counts = winters(round(6 * YEAR) + 18) + 0.4
    own = forecast(counts, ("10-01", "05-31"))[0]
    assert own.peak[0] == pytest.approx(counts[0, -own.season.periods_seen :].max())


def test_a_season_is_that_of_the_first_week_ahead():
    counts = winters(round(3 * YEAR))
    origin = FIRST_DAY + 7 * (counts.shape[1] - 1)
    assert origin == np.datetime64("2017-12-30")
    season = forecast(counts, ("01-06", "01-27"))[0].season
    assert (str(season.first_date), season.periods_seen, season.periods_left) == ("2018-01-06", 0, 4)
    assert not forecast(counts, ("01-07", "12-30"))


def test_a_series_without_seasons_or_that_missed_the_start_gets_none():
    assert not forecast(np.random.default_rng(0).poisson(200, (3, 300)).astype(float))
    assert not forecast(winters(10), ("09-01", "08-31"))
