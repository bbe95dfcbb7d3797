import numpy as np
import pandas as pd
import pytest

from benchmarks.planted import history_of, weekly, with_clusters
from models.signals.channel import usual_thresholds
from models.signals.screening import channels
from models.signals.tallies import tally_weekdays


def channel_of(table, **facts):
    """Its three lines, as tables like the one given."""
    (found,) = channels([tally_weekdays(history_of({"cases": table}, **facts), "cases")])
    return [pd.DataFrame(line.T, found.ends, found.tally.regions)[table.columns] for line in found.lines]


def years_of(mean, years=6, regions=30, seed=0):
    season = np.exp(0.7 * np.cos(2 * np.pi * np.arange(52 * years) / 52.18))
    return weekly(with_clusters(np.random.default_rng(seed), np.tile(mean * season, (regions, 1)), 2).astype(float))


def share_above(table, line):
    line = line.reindex(table.index)
    return (table > line).to_numpy()[line.notna()].mean()


@pytest.mark.parametrize("mean", [20, 10_000])
def test_about_one_ordinary_week_in_ten_is_above_and_one_below(mean):
    table = years_of(mean, years=8)
    lower, median, upper = (line["2022":] for line in channel_of(table))
    assert 0.06 < share_above(table, upper) < 0.12 and 0.06 < share_above(-table, -lower) < 0.12
    assert 0.42 < share_above(table, median) < 0.55


def test_it_rests_on_earlier_years_only_and_runs_a_year_ahead():
    table = years_of(50, regions=3)
    changed = table.copy()
    changed["2024":] *= 20
    upper, other = channel_of(table)[2], channel_of(changed)[2]
    pd.testing.assert_frame_equal(upper[:"2024"], other[:"2024"])
    assert upper.index[-1] == table.index[-1] + pd.Timedelta(weeks=52) and upper.iloc[-1].notna().all()


@pytest.mark.parametrize("shape", [[3] * 7, [1000] * 7, [8] * 23, [1, 1, 1, 20, 1, 1, 1], [1, 1.2, 1.5, 2, 4, 8, 12]])
@pytest.mark.parametrize("facts", [{}, {"unsummed": {"cases": "rate"}}])
def test_one_epidemic_does_not_drag_it_up(shape, facts):
    table = years_of(100, regions=1)
    with_epidemic = table.copy()
    with_epidemic.iloc[-110 : len(shape) - 110, 0] *= shape
    ratio = (channel_of(with_epidemic, **facts)[2] / channel_of(table, **facts)[2])["2024":].to_numpy()
    assert 0.95 < np.median(ratio) < 1.15 and ratio.max() < (1.5 if len(shape) == 7 else 2)


def test_ordinary_seasons_stay_usual_beside_two_that_failed_to_come():
    table = years_of(1000, years=7, regions=1)
    suppressed = table.copy()
    suppressed["2020-04":"2022-03"] *= 0.02
    assert share_above(table["2024":], channel_of(suppressed.round())[2]) < 0.1


def test_a_rare_disease_keeps_its_few_cases_as_counts_or_as_rates():
    table = years_of(0.8)
    for unit, facts in ((1, {}), (2.5, {"unsummed": {"cases": "rate"}})):
        assert 0.02 < share_above(table * unit, channel_of(table * unit, **facts)[2]) < 0.11
    assert not channel_of(table * 0)[2]["2024":].to_numpy().any()


def test_it_takes_two_years_that_are_mostly_known():
    table = years_of(100, regions=3)
    table.loc[:"2020", "district 01"] = table.loc[:"2022-09", "district 02"] = np.nan
    upper = channel_of(table)[2]
    assert upper.loc["2024-12-29"].notna().tolist() == [True, True, True]
    assert upper.loc["2024-06-30"].notna().tolist() == [True, True, False]
    assert channel_of(table[-120:])[2][:"2024"].isna().all(axis=None)


def test_a_rules_threshold_is_the_upper_line():
    table = years_of(40, regions=3)
    upper = channel_of(table)[2].iloc[-54:-48]
    ends = upper.index.to_numpy("datetime64[D]")
    found = usual_thresholds(history_of({"cases": table}), "cases", np.full(6, 2), ends)
    assert found.tolist() == upper["district 02"].tolist()


def test_sao_paulo_is_above_it_from_the_eve_of_its_epidemic(real_data):
    rows = pd.read_csv(real_data / "offices/chap_brazil_monthly.csv.gz")
    table = rows.pivot(index="time_period", columns="location", values="disease_cases")
    table.index = pd.to_datetime(table.index) + pd.offsets.MonthEnd(0)
    upper = channel_of(table, monthly=frozenset(["cases"]))[2]
    assert (table.SaoPaulo["2014-12":"2015-05"] > upper.SaoPaulo["2014-12":"2015-05"]).all()
    assert 0.08 < share_above(table, upper) < 0.15
