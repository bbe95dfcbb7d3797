import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtri

from models.contract import LEVELS, MEDIAN
from models.outlook.paths import PATHS, even_values, path_ranks, quantiles_of
from models.outlook.sums import Sums
from tests.models.outlook.generated import ensemble, outlooks, panels_of, weekly_history, winters

NATION = {"R0": "R3", "R1": "R3", "R2": "R3"}


def with_total(counts):
    return np.vstack([counts, counts.sum(axis=0)])


def walk(seed):
    return 6 + np.random.default_rng(seed).normal(0, 0.08, 100).cumsum()


@given(st.lists(st.floats(0, 1e6), min_size=len(LEVELS), max_size=len(LEVELS)))
def test_values_fall_below_each_quantile_as_often_as_it_says(values):
    quantiles = np.sort(values)
    drawn = even_values(quantiles)
    assert (drawn >= 0).all()
    assert ((drawn[:, None] < quantiles - 1e-6).mean(axis=0) <= LEVELS + 1e-9).all()
    assert ((drawn[:, None] <= quantiles + 1e-6).mean(axis=0) >= LEVELS - 1e-9).all()


def test_quantiles_come_back_from_their_values():
    quantiles = 100 * np.exp(np.log(LEVELS / (1 - LEVELS)) / 4)
    np.testing.assert_allclose(quantiles_of(even_values(quantiles)), quantiles, rtol=0.01)


def test_series_that_have_moved_together_go_on_doing_so():
    history = weekly_history(
        flu=np.exp([walk(0), walk(0) + 1, walk(1)]).round(), rsv=np.exp([walk(0), walk(2), 12 - walk(1)]).round()
    )
    flu, rsv = (path_ranks(panel, 4) for panel in panels_of(history).values())
    assert (np.sort(flu) == np.arange(PATHS)).all()

    def correlation(one, other):
        return np.corrcoef(one, other)[0, 1]

    assert correlation(flu[0, 1], flu[1, 1]) > 0.85 and correlation(flu[0, 1], rsv[0, 1]) > 0.85
    assert abs(correlation(flu[0, 1], flu[2, 1])) < 0.35
    assert correlation(flu[2, 1], rsv[2, 1]) < -0.6
    assert correlation(flu[0, 2], flu[0, 3]) > correlation(flu[0, 0], flu[0, 3]) > 0.3


def test_paths_add_up_over_regions_and_targets_and_agree_with_the_quantiles():
    flu, rsv = with_total(winters(150)), with_total(winters(150, seed=5, peak_week=-4, size=300))
    history = weekly_history(parents=NATION, sums={"both": ("flu", "rsv")}, flu=flu, rsv=rsv, both=flu + rsv)
    quantiles = {target: ensemble(own) for target, own in outlooks(history, 8).items()}
    everything = {(target, row) for target in quantiles for row in range(4)}
    paths = Sums.among(history, panels_of(history), everything).paths(quantiles)
    np.testing.assert_allclose(paths["both"], paths["flu"] + paths["rsv"])
    for target, own in paths.items():
        np.testing.assert_allclose(own[3], own[:3].sum(axis=0))
        assert np.abs((own[..., None] <= quantiles[target][:, :, None]).mean(axis=2) - LEVELS).max() < 0.06


def test_a_sum_and_its_parts_meet_unless_the_sum_is_far_off_or_unsure():
    history = weekly_history(parents=NATION, cases=with_total(winters(60)))
    sums = Sums.among(history, panels_of(history), {("cases", row) for row in range(4)})

    def share_moved(nation, spread):
        spreads = np.array([0.3, 0.3, 0.3, spread])[:, None, None] * ndtri(LEVELS)
        quantiles = np.array([100.0, 200, 100, nation])[:, None, None] * np.exp(spreads)
        medians = sums.reconciled({"cases": quantiles})["cases"][:, 0, MEDIAN]
        assert medians[:3].sum() == pytest.approx(medians[3], rel=0.03)
        return (medians[3] - 400) / (nation - 400)

    assert 0.3 < share_moved(460, 0.25) < 0.6
    assert share_moved(460, 1.0) < 0.2 and share_moved(4000, 0.25) < 0.01


def test_a_parent_with_cases_of_its_own_or_a_silent_child_is_no_sum():
    counts, rows = with_total(winters(60)), {("cases", row) for row in range(4)}
    whole = weekly_history(parents=NATION, cases=counts)
    more = weekly_history(parents=NATION, cases=counts + np.array([[0], [0], [0], [50]]))
    assert list(Sums.among(whole, panels_of(whole), rows).parts) == [("cases", 3)]
    assert not Sums.among(whole, panels_of(whole), rows - {("cases", 1)}).parts
    assert not Sums.among(more, panels_of(more), rows).parts
