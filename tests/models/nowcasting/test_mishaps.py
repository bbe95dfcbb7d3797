"""No single release teaches a delay. The data are generated."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.contract import MEDIAN
from models.nowcasting.nowcast import nowcast
from tests.mishaps import MISHAPS, RELEASES, weekly_releases, with_mishap
from tests.models.nowcasting.triangles import history_from


def quantiles(releases):
    snapshots = {}
    for release in (each for each in releases if each is not None):
        days = snapshots[7 * release.shape[1] + 1] = np.full((len(release), 7 * releases[-1].shape[1]), np.nan)
        days[:, 6 : 7 * release.shape[1] : 7] = release
    return nowcast(history_from(snapshots), "cases").quantiles


@pytest.mark.parametrize("mishap", MISHAPS)
@settings(max_examples=12)
@given(seed=st.integers(0, 10**6), at=st.integers(2, RELEASES - 2))
def test_from_the_next_release_on_nowcasts_are_those_of_a_clean_source(mishap, seed, at):
    spoilt, clean = with_mishap(weekly_releases(seed), mishap, at, seed)
    for count in range(at + 2, RELEASES + 1):
        got, wanted = quantiles(spoilt[:count]), quantiles(clean[:count])
        assert got[..., MEDIAN] == pytest.approx(wanted[..., MEDIAN], rel=0.05)
        assert got[..., [1, 21]] == pytest.approx(wanted[..., [1, 21]], rel=0.15)


@pytest.mark.parametrize("at", range(RELEASES - 1))
def test_a_typo_that_is_corrected_a_week_later_is_no_revision_to_expect(at):
    clean = weekly_releases(at)
    spoilt = [each.copy() for each in clean]
    spoilt[at][0, -2] = 88888
    for count in range(at + 2, RELEASES + 1):
        assert quantiles(spoilt[:count])[..., MEDIAN] == pytest.approx(quantiles(clean[:count])[..., MEDIAN], rel=0.05)


def test_a_source_that_is_nearly_complete_at_first_stays_so_after_one_low_release():
    clean = weekly_releases(0, shares=(0.98, 0.995))
    spoilt = [each.copy() for each in clean]
    spoilt[4][:, -1] = 0.8 * spoilt[4][:, -1]
    for count in range(6, RELEASES + 1):
        assert quantiles(spoilt[:count])[..., MEDIAN] == pytest.approx(quantiles(clean[:count])[..., MEDIAN], rel=0.01)


@pytest.mark.parametrize("weeks_back", [1, 2, 3])
@pytest.mark.parametrize("at", [2, 5, 8])
def test_a_typo_that_stands_for_two_releases_does_not_hide_the_delay(at, weeks_back):
    clean = weekly_releases(at)
    spoilt = [each.copy() for each in clean]
    spoilt[at][0, -weeks_back] = spoilt[at + 1][0, -weeks_back - 1] = 88888
    for count in range(at + 3, RELEASES + 1):
        assert quantiles(spoilt[:count])[..., MEDIAN] == pytest.approx(quantiles(clean[:count])[..., MEDIAN], rel=0.05)


@pytest.mark.parametrize("weeks_back", range(1, 6))
@pytest.mark.parametrize(("at", "typo"), [(0, 1), (1, 88888)])
def test_a_typo_in_the_first_releases_of_a_lone_town_costs_no_more_than_its_nowcast(at, typo, weeks_back):
    """Without any nowcast, the newest week would be a fifth too low."""
    clean = [each[:1] for each in weekly_releases(1, count=at + 2)]
    spoilt = [each.copy() for each in clean]
    spoilt[at][0, -weeks_back] = typo
    assert quantiles(spoilt)[..., MEDIAN] == pytest.approx(quantiles(clean)[..., MEDIAN], rel=0.25)


@pytest.mark.parametrize("seed", range(3))
def test_a_half_exported_first_release_does_not_double_the_second(seed):
    spoilt, clean = with_mishap(weekly_releases(seed, count=2), "partial week", 0)
    assert quantiles(spoilt)[..., MEDIAN] == pytest.approx(quantiles(clean)[..., MEDIAN], rel=0.2)


@pytest.mark.parametrize("growth", [0.7, 1.0, 2.0])
def test_a_long_delay_that_the_newest_week_bears_out_is_learned_from_one_step(growth):
    final = (20_000 * growth ** np.arange(-7, 1)).round()[None]
    releases = [(final[:, :weeks] * np.append(np.ones(weeks - 1), 0.4)).round() for weeks in (7, 8)]
    assert quantiles(releases)[0, 0, MEDIAN] == pytest.approx(final[0, -1], rel=0.15)
