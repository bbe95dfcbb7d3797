from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.seasons.calendar import SeasonDates, find_seasons
from tests.models.seasons.years import MID_JULY, panel_of, yearly

WINTERS, SUMMERS = (7, 8), (1, 2)  # the months in which their years may start


def starts(panel):
    return [dates and dates.start[0] for dates in find_seasons(panel, None)]


@pytest.mark.parametrize(
    ("season", "day", "bounds"),
    [
        (("11-20", "05-31"), "2024-11-20", ("2024-11-20", "2025-05-31")),
        (("11-20", "05-31"), "2025-05-31", ("2024-11-20", "2025-05-31")),
        (("11-20", "05-31"), "2025-06-01", None),
        (("04-01", "10-31"), "2025-06-01", ("2025-04-01", "2025-10-31")),
        (("04-01", "10-31"), "2025-03-31", None),
        (("03-01", "02-29"), "2024-02-29", ("2023-03-01", "2024-02-29")),
        (("03-01", "02-29"), "2024-03-01", ("2024-03-01", "2025-02-28")),
        (("02-29", "02-28"), "2025-03-01", ("2025-03-01", "2026-02-28")),
        (("02-29", "02-28"), "2025-02-28", ("2024-02-29", "2025-02-28")),
    ],
)
def test_the_season_around_a_day(season, day, bounds):
    assert SeasonDates.from_text(season).around(np.datetime64(day)) == (bounds and tuple(map(np.datetime64, bounds)))


@given(st.integers(1, 12), st.dates(date(1900, 1, 1), date(2200, 1, 1)))
def test_whole_years_hold_every_day_once(month, day):
    dates = SeasonDates.year_from(month)
    first, last = dates.around(np.datetime64(day))
    assert first <= np.datetime64(day) <= last
    assert dates.around(last + 1)[0] == last + 1


def test_a_configured_season_needs_no_history():
    assert find_seasons(panel_of([1, 2], [0, 0]), ["11-20", "05-31"]) == [SeasonDates((11, 20), (5, 31))] * 2


def test_a_yearly_wave_has_seasons_from_the_third_year_whatever_its_unit():
    counts = np.random.default_rng(0).poisson(yearly(110))
    assert starts(panel_of(counts[:95])) == [None]
    panel = panel_of(counts)
    assert starts(panel)[0] in WINTERS
    assert starts(replace(panel, daily=panel.daily / 1e5)) == starts(panel)


def test_hemispheres_keep_their_own_starts_and_villages_follow_the_most():
    north = [yearly(200, 45 + shift) for shift in (-4, -2, 0, 3, 5)]
    south = [yearly(200, MID_JULY + shift, 1250) for shift in (-2, 2)]
    expected = [*north, *south, yearly(200, height=0.2), np.zeros(200), np.full(200, 400)]
    counts = np.random.default_rng(1).poisson(expected).astype(float)
    newcomer = np.where(np.arange(200) > 170, counts[0], np.nan)
    found = starts(panel_of(*counts, newcomer))
    assert found[0] in WINTERS
    assert found[5] in SUMMERS
    assert found == [found[0]] * 5 + [found[5]] * 2 + [found[0], found[0], None, found[0]]


def test_villages_show_their_season_together():
    found = starts(panel_of(*np.random.default_rng(2).poisson(yearly(160, height=0.3), (60, 160))))
    assert np.mean([start in WINTERS for start in found]) > 0.9


@pytest.mark.parametrize("weeks", [115, 260])
def test_noise_walks_trends_and_single_outbreaks_seldom_have_seasons(weeks):
    rng, week, cases = np.random.default_rng(3), np.arange(weeks), 25
    kinds = [
        np.full((cases, weeks), 50.0),
        200 * np.exp(rng.normal(0, 0.1, (cases, weeks)).cumsum(axis=1)),
        20 * np.exp(rng.normal(0, 2, (cases, 1)) * week / weeks),
        1 + 500 * np.exp(-(((week - rng.uniform(0, weeks, (cases, 1))) / 8) ** 2)),
    ]
    for expected in kinds:
        panel = panel_of(*rng.poisson(expected))
        assert sum(starts(panel.take([row])) != [None] for row in range(cases)) <= 2
