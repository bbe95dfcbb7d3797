from dataclasses import replace

import numpy as np
import pytest

from models.panel import FirstReports
from models.rounds import prepare
from tests.models.histories import FIRST_DAY, history_of, reported, weekly_rows


def test_each_series_ends_on_its_own_origin():
    history = history_of([10] * 28, [20] * 26 + [np.nan] * 2, [300] * 18 + [0] * 10, weekly_rows([70] * 4))
    panel = prepare(history, "cases")
    assert (panel.origins - FIRST_DAY).astype(int).tolist() == [27, 25, 27, 27]
    assert panel.silence == (None, None, "not reported since 2021-03-18", None)
    assert panel.weekly()[panel.reporting, -1].tolist() == [70, 140, 70]
    assert panel.totals.tolist() == [280, 520, 5400, 280]
    assert panel.step.tolist() == [1, 1, 1, 7]


def test_a_first_weekly_row_covers_the_week_before_the_grid():
    panel = prepare(history_of(weekly_rows([70, 140])[6:]), "cases")
    assert panel.weekly().tolist() == [[70, 140]]


def test_deaths_come_with_cases_and_children_with_their_ancestors_vaccinations():
    nothing = [np.nan] * 14
    others = {"deaths": reported(*[[1] * 14] * 4), "vaccinations": reported([10] * 14, nothing, nothing, nothing)}
    parents = {"r001": "r000", "r002": "r001"}
    panel = prepare(history_of(*[[50] * 14] * 4, population=1000, others=others, parents=parents), "deaths")
    assert panel.cases[:, -1].tolist() == [50] * 4
    np.testing.assert_allclose(panel.vaccinated[:, -1], [0.14, 0.14, 0.14, np.nan])


def releases(history, first_given):
    """`first_given` is [region, release]: what each of the last weekly releases gave for its newest week."""
    row, release = np.indices(first_given.shape).reshape(2, -1)
    week_end = history.days[-1] - 7 * (release + 1)
    return replace(
        history, first_reports={"cases": FirstReports(row, week_end, np.zeros_like(row), first_given.ravel())}
    )


def test_the_newest_week_is_raised_where_it_always_has_been():
    history = history_of(weekly_rows([1000] * 29 + [800]), *[weekly_rows([1000] * 30)] * 3)
    first_given = np.full((4, 25), 1000.0)
    first_given[0] = 800
    weekly = prepare(releases(history, first_given), "cases").weekly()
    assert weekly[:, -1] == pytest.approx(1000, rel=0.04)
    assert weekly[:, -2] == pytest.approx(1000)


def test_one_restatement_is_not_expected_again():
    first_given = np.full((1, 25), 1000.0)
    first_given[0, 3] = 200
    panel = prepare(releases(history_of(weekly_rows([1000] * 30)), first_given), "cases")
    assert panel.weekly()[0, -1] == pytest.approx(1000)


@pytest.mark.parametrize("releases_seen", [1, 3, 12])
@pytest.mark.parametrize("last_days", [(10, 5, 2), (0, 0, 0), (90, 70, 50, 20, 5), (60, 40, 30), (80,) * 7])
def test_late_reports_are_made_up_for_once(last_days, releases_seen):
    counts = [100] * (140 - len(last_days)) + list(last_days)
    panel = prepare(releases(history_of(counts), np.full((1, releases_seen), sum(counts[-7:]), float)), "cases")
    # With few releases the correction is drawn toward none, so only too much is ruled out closely.
    assert (680 if releases_seen == 12 else 610) < panel.weekly()[0, -1] <= 705
    assert np.nansum(panel.uncleaned[0, -7:]) == pytest.approx(panel.weekly()[0, -1])


def test_a_holiday_at_the_end_is_not_taken_for_the_usual_late_reports():
    history = history_of([100] * 136 + [0] * 4)
    assert prepare(releases(history, np.full((1, 12), 680.0)), "cases").weekly()[0, -1] == pytest.approx(700, rel=0.03)
