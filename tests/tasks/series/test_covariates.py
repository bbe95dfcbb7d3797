from datetime import date

import numpy as np
import pytest

from models.panel import History, Measured, Reported
from tasks.series.history import cut_history


def days(first, last):
    return np.arange(np.datetime64(first), np.datetime64(last) + 1)


def history(counted_to, measured_to, monthly=()):
    """`Early` has counts throughout, and `Belated` only on the last day."""
    grid, own = days("2024-01-01", counted_to), days("2023-12-01", measured_to)
    new = np.ones((2, len(grid)))
    new[0, :-1] = np.nan
    rain = Measured(own, np.ones((2, len(own))) * [[1], [2]])
    targets, population = {"cases": Reported(new, new, ~np.isnan(new))}, np.full(2, np.nan)
    return History(
        ("Belated", "Early"), grid, targets, population, monthly=frozenset(monthly), covariates={"rain": rain}
    )


@pytest.mark.parametrize(
    ("end", "cut_end"), [("2024-06-30", "2024-02-10"), ("2024-03-20", "2024-02-10"), ("2024-03-13", "2024-02-03")]
)
def test_a_cut_covariate_has_no_future_and_keeps_its_delay(end, cut_end):
    rain = cut_history(history("2024-03-20", end), date(2024, 2, 10)).covariates["rain"]
    assert rain.days[-1] == np.datetime64(cut_end)
    assert rain.values.tolist() == [[2] * len(rain.days)]


def test_a_month_behind_stays_one_month_behind():
    cut = cut_history(history("2024-07-31", "2024-06-30", ["cases"]), date(2024, 4, 30))
    assert cut.covariates["rain"].days[-1] == np.datetime64("2024-03-31")


def test_an_uncut_history_keeps_future_values():
    uncut = cut_history(history("2024-03-20", "2024-06-30"), date(2024, 3, 20))
    assert uncut.covariates["rain"].days[-1] == np.datetime64("2024-06-30")


def test_a_covariate_that_had_not_begun_is_left_out():
    assert not cut_history(history("2024-03-20", "2023-12-05"), date(2024, 2, 10)).covariates
