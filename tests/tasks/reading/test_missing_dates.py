"""Generated line lists in which the newest cases have a report day, but no onset yet."""

import numpy as np
import pandas as pd
import pytest

from tasks.errors import CasecastError
from tests import homes

END = pd.Timestamp("2024-03-31")
OPTIONS = {"rows": "cases", "columns": {"date": "onset", "reported": "notified"}}


def cases():
    """Twenty a day."""
    onset = pd.date_range(end=END, periods=84).repeat(20)
    notified = onset + pd.to_timedelta(np.random.default_rng(0).poisson(2, len(onset)), unit="D")
    return pd.DataFrame({"onset": onset, "notified": notified})[notified <= END]


def without_recent_onsets(table, share=0.6):
    is_recent = table.notified > END - pd.Timedelta(days=10)
    return table.assign(onset=table.onset.mask(is_recent & (np.random.default_rng(1).random(len(table)) < share)))


def counts(home, table, source, **options):
    homes.load(home, table, END.date(), source, options=OPTIONS | options)
    return pd.Series(dict(homes.rows(home, f"SELECT date, new_count FROM observations WHERE source = '{source}'")))


def test_they_are_nowcast_as_if_their_onsets_were_known(home, capsys):
    homes.refresh(home, without_recent_onsets(cases()), END.date(), options=OPTIONS, replay_weeks=0)
    ((lower, median, upper),) = homes.rows(
        home, "SELECT lower_95, median, upper_95 FROM nowcasts ORDER BY date DESC LIMIT 1"
    )
    assert lower <= 140 <= upper
    assert median == pytest.approx(140, rel=0.1)
    assert homes.value(home, "SELECT sum(new_count) FROM observations") == len(cases())
    assert "dated by the delays of the other cases" in capsys.readouterr().err


@pytest.mark.parametrize("by_week", [False, True])
def test_rows_of_several_cases_are_spread_whatever_their_order(home, by_week):
    table = cases()
    if by_week:
        table["onset"] += pd.offsets.Week(0, weekday=6)
    table = without_recent_onsets(table).value_counts(dropna=False).rename("new_cases").reset_index()
    found = counts(home, table, "one", rows="add").sort_index()
    assert found.sum() == len(cases()) and (found % 1 == 0).all()
    assert len(found) == (12 if by_week else 84)
    assert found.iloc[-2 if by_week else -7] == pytest.approx(140 if by_week else 20, rel=0.25)
    assert found.equals(counts(home, table[::-1], "other", rows="add").sort_index())


@pytest.mark.parametrize("labelled_by", ["start", "end"])
def test_months_stay_months(home, labelled_by):
    table = cases()
    months = table.onset.dt.to_period("M")
    table["onset"] = months.dt.start_time if labelled_by == "start" else months.dt.end_time.dt.normalize()
    whole, estimated = counts(home, table, "whole"), counts(home, without_recent_onsets(table), "estimated")
    assert estimated.sort_index().to_numpy() == pytest.approx(whole.sort_index().to_numpy(), rel=0.02)


def test_a_list_in_which_most_have_no_onset_is_refused(home):
    table = cases()
    with pytest.raises(CasecastError, match="date is blank"):
        counts(home, table.assign(onset=table.onset.where(table.index % 3 == 0)), "towns")


def test_more_of_them_than_could_be_left_out_are_dated_too(home):
    table = cases()
    table = table.assign(onset=table.onset.mask(np.random.default_rng(2).random(len(table)) < 0.3))
    daily = counts(home, table, "clinic")
    assert daily.sum() == len(table)
    assert daily.sort_index().iloc[14:-14].mean() == pytest.approx(20, rel=0.05)
